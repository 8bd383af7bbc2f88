// Which hosts count as this machine, and which addresses as the same server.

import assert from 'node:assert/strict';
import { isLoopback, isSameEndpoint } from '../../lib/connection/endpoint';

describe('isLoopback', () => {
  for (const host of [
    'localhost',
    'LocalHost',
    '127.0.0.1',
    '127.0.0.2',
    '127.255.255.254',
    '::1',
    '[::1]',
    '0:0:0:0:0:0:0:1',
  ])
    it(`accepts ${host}`, () => assert.equal(isLoopback(host), true));

  for (const host of [
    '',
    '0.0.0.0',
    '126.255.255.255',
    '128.0.0.1',
    '127.0.0.256',
    '127.0.0.1.example.com',
    'localhost.example.com',
    '[127.0.0.1]',
    '::',
    '[::2]',
  ])
    it(`refuses "${host}"`, () => assert.equal(isLoopback(host), false));
});

describe('isSameEndpoint', () => {
  const same = (a, b) => isSameEndpoint({ host: a, port: 1 }, { host: b, port: 1 });

  it('takes the addresses of localhost for one server, but no other loopback address', () => {
    assert.equal(same('localhost', '127.0.0.1'), true);
    assert.equal(same('::1', '127.0.0.1'), true);
    assert.equal(same('127.0.0.2', '127.0.0.1'), false);
  });
});
