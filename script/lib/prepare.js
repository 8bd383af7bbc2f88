// Installs and builds what the specs and the benchmark need.

const { findPulsar, needsVirtualDisplay } = require('./pulsar');
const { prepareServers } = require('./servers');
const { installAndBuild } = require('./setup');

/** Returns the path of Pulsar, if it is installed. */
function prepare() {
  const pulsar = findPulsar();
  installAndBuild();
  prepareServers(pulsar && needsVirtualDisplay() ? ['xvfb', 'xauth'] : []);
  return pulsar;
}

module.exports = { prepare };
