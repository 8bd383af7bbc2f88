// A real shadow-cljs server with a Node runtime, and a minimal client of its websocket.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const transit = require('transit-js');
const WebSocket = require('ws');
const { ROOT } = require('../lib/paths');
const { pause } = require('./measure');

/** It is kept between runs, because the first compilation takes a minute. */
const FOLDER = path.join(ROOT, 'node_modules/.cache/sodalite-cljs/bench');

const FILES = {
  'src/bench/main.cljs': '(ns bench.main)\n(defn main [] (js/setInterval (fn []) 60000))\n',
  'shadow-cljs.edn': `{:source-paths ["src"]
 :http {:host "127.0.0.1" :port 0}
 :nrepl {:host "127.0.0.1" :port 0}
 :socket-repl false
 :builds {:script {:target :node-script :main bench.main/main :output-to "out/script.js"}}}`,
};

async function startShadow(classpath) {
  fs.mkdirSync(path.join(FOLDER, 'src/bench'), { recursive: true });
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(path.join(FOLDER, name), text);
  const main = ['clojure.main', '-m', 'shadow.cljs.devtools.cli', 'watch', 'script'];
  const args = ['-XX:+UseSerialGC', '-cp', ['src', ...classpath].join(path.delimiter), ...main];
  const jvm = spawn('java', args, { cwd: FOLDER });
  let printed = '';
  await new Promise((resolve, reject) => {
    jvm.on('close', () => reject(new Error(`shadow-cljs ended:\n${printed}`)));
    for (const stream of [jvm.stdout, jvm.stderr])
      stream.on('data', (text) => (printed += text).includes('Build completed') && resolve());
  });
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const runtime = spawn(process.execPath, ['out/script.js'], { cwd: FOLDER, env, stdio: 'ignore' });
  const read = (name) => fs.readFileSync(path.join(FOLDER, '.shadow-cljs', name), 'utf8').trim();
  return {
    nrepl: { host: '127.0.0.1', port: Number(read('nrepl.port')) },
    url: `ws://127.0.0.1:${/running at http:\S+:(\d+)/.exec(printed)[1]}/api/remote-relay?server-token=${read('server.token')}`,
    stop: () => [runtime, jvm].forEach((child) => child.kill('SIGKILL')),
  };
}

/** An evaluation takes it two requests: one to run the code, and one to print the value. */
async function bareWebsocket(url) {
  const { keyword, symbol } = transit;
  const map = (fields) =>
    transit.map(Object.entries(fields).flatMap(([key, value]) => [keyword(key), value]));
  const socket = new WebSocket(url);
  const send = (op, fields) =>
    socket.send(transit.writer('json').write(map({ op: keyword(op), ...fields })));
  let receive;
  socket.on('message', (text) => {
    const message = transit.reader('json').read(String(text));
    if (message.get(keyword('op')).name() === 'ping') send('pong');
    else receive?.(message);
  });
  const ask = (op, fields, key) =>
    new Promise((resolve) => {
      receive = (message) => resolve(message.get(keyword(key)));
      send(op, fields);
    });
  await once(socket, 'message');
  send('hello', { 'client-info': map({}) });
  const query = ['eq', 'lang', 'cljs'].map((name) => keyword(name));
  let runtime;
  while (!([runtime] = await ask('request-clients', { query }, 'clients')).length) await pause(50);
  const to = runtime.get(keyword('client-id'));
  return {
    async evaluate(code) {
      const input = map({ code, ns: symbol('cljs.user') });
      const oid = await ask('cljs-eval', { to, input }, 'ref-oid');
      return [await ask('obj-edn', { to, oid }, 'result')];
    },
    close: () => socket.terminate(),
  };
}

module.exports = { bareWebsocket, startShadow };
