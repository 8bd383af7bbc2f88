// A web server on loopback that notes what it is asked for.

import http from 'node:http';

/** It runs for the specs of a `describe`. */
export function useRecordingSite() {
  const site = { url: '', requests: [] };
  const server = http.createServer((request, response) => {
    site.requests.push(request.url);
    response.end();
  });
  before(async () => {
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    site.url = `http://127.0.0.1:${server.address().port}`;
  });
  after(() => (server.closeAllConnections(), server.close()));
  return site;
}
