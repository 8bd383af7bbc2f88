// The benchmark's baseline: a minimal client that finds the end of a reply and decodes nothing.

const net = require('node:net');

const PROTOCOLS = {
  nrepl: {
    request: (code, session) => `d4:code${code.length}:${code}2:op4:eval7:session36:${session}e`,
    end: /5:value\d+:/,
  },
  socket: { request: (code) => `${code}\n`, end: /(^|\n|=> )(1221|nil)/ },
  prepl: { request: (code) => `${code}\n`, end: /:tag :ret/ },
};

async function bareClient(protocol, endpoint) {
  const socket = net.connect({ ...endpoint, noDelay: true }).setEncoding('latin1');
  let listener = () => {};
  socket.on('data', (text) => listener(text));
  const exchange = (request, end) =>
    new Promise((resolve) => {
      let tail = '';
      listener = (text) => {
        const match = end.exec(tail + text);
        tail = text.slice(-60);
        if (match) resolve(match);
      };
      socket.write(request);
    });
  const session =
    protocol === 'nrepl' && (await exchange('d2:op5:clonee', /new-session36:(.{36})/))[1];
  const { request, end } = PROTOCOLS[protocol];
  return {
    evaluate: (code) => exchange(request(code, session), end),
    close: () => socket.destroy(),
  };
}

module.exports = { bareClient };
