// The environment for the processes that we start: the user's, without what Pulsar has added.

/** Pulsar sets these for itself. NODE_PATH is the folder of its own modules. */
const EDITOR_VARIABLES = ['NODE_PATH', 'ELECTRON_RUN_AS_NODE', 'ELECTRON_NO_ATTACH_CONSOLE'];

/** A desktop launcher may set no locale, and then a JVM cannot open paths with accents. */
function locale({ LC_ALL, LC_CTYPE, LANG }: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return process.platform === 'linux' && !(LC_ALL || LC_CTYPE || LANG) ? { LANG: 'C.UTF-8' } : {};
}

export function projectEnvironment(): NodeJS.ProcessEnv {
  const env = { ...process.env, ...locale(process.env) };
  for (const name of EDITOR_VARIABLES) delete env[name];
  // Pulsar's default. With it, npm leaves out development packages and tools build for release.
  if (env.NODE_ENV === 'production') delete env.NODE_ENV;
  return env;
}
