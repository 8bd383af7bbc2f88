// Finds Pulsar, and builds the command that starts it in a scratch home.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { ROOT, findCommand } = require('./paths');

/** The installed editor, if there is one. */
function findPulsar() {
  const named = process.env.PULSAR;
  if (!named) return findCommand('pulsar');
  const found = fs.existsSync(named) ? named : findCommand(named);
  if (!found) console.error(`PULSAR names ${named}, which does not exist.`);
  return found;
}

function needsVirtualDisplay() {
  return process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY;
}

/** A new ATOM_HOME with this checkout linked as a package. */
function scratchHome() {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-home-'));
  fs.mkdirSync(path.join(home, 'packages'));
  fs.symlinkSync(ROOT, path.join(home, 'packages/sodalite'), 'junction');
  return home;
}

/** Gives [command, arguments]. Chromium does not start as root with its sandbox on. */
function pulsarCommand(pulsar, args, { headless = false } = {}) {
  const flags = [
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...(headless ? ['--disable-gpu', '--disable-background-networking'] : []),
  ];
  const virtual =
    headless && needsVirtualDisplay()
      ? ['xvfb-run', '--auto-servernum', '--server-args=-screen 0 1280x800x24']
      : [];
  const [command, ...rest] = [...virtual, pulsar, ...flags, ...args];
  return [command, rest];
}

module.exports = { findPulsar, needsVirtualDisplay, pulsarCommand, scratchHome };
