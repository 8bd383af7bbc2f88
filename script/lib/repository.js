// Turns a git remote into the address that package.json gives as `repository`.

/** Gives an https URL with no user name or token in it, or nothing for a remote on this machine. */
function repositoryUrl(remote) {
  const scpLike = /^(?:[^@/]+@)?([^:/]{2,}):(?!\/\/)\/?(.+)$/.exec(remote);
  const address = scpLike ? `ssh://${scpLike[1]}/${scpLike[2]}` : remote;
  if (!/^(https?|ssh|git|git\+\w+):\/\//.test(address)) return undefined;
  const { protocol, host, hostname, pathname } = new URL(address);
  // The port of an SSH server is not that of its web pages.
  const server = protocol.includes('http') ? host : hostname;
  return `https://${server}${pathname.replace(/(\.git)?\/?$/, '')}`;
}

module.exports = { repositoryUrl };
