// Loaded before nbb's nREPL server, to hang up on a client that does not start with bencode. Any web
// page can make a browser send HTTP to its port, and that would end nbb.

const { syncBuiltinESMExports } = require('node:module');
const net = require('node:net');

const { createServer } = net;

function admit(socket, serve) {
  // nbb has no listener for this, and would end when a client resets its connection.
  socket.on('error', () => {});
  socket.once('data', (start) => {
    if (!/^d\d*(:|$)/.test(start.toString('latin1', 0, 16))) return socket.destroy();
    socket.pause().unshift(start);
    serve(socket);
    socket.resume();
  });
}

// Only the first server is nbb's. The user's own, and the programs that they start, are left alone.
net.createServer = (serve) => {
  net.createServer = createServer;
  syncBuiltinESMExports();
  const options = process.env.NODE_OPTIONS?.replace(/ ?--require "[^"]*only-nrepl\.cjs"/, '');
  if (options) process.env.NODE_OPTIONS = options;
  else delete process.env.NODE_OPTIONS;
  return createServer((socket) => admit(socket, serve));
};
syncBuiltinESMExports();
