// Opens sessions for specs, and records what they emit.

import { openSession } from '../../lib/connection/open-session';
import { nextOutcome } from '../../lib/model/session';
import { stateText } from '../../lib/render/plain-text';

const open = new Set();
afterEach(async () => {
  await Promise.all([...open].map((session) => session.close()));
  open.clear();
});

/** A session whose events are recorded. It is closed after the spec that made it. */
export function record(session) {
  open.add(session);
  const seen = { session, out: '', err: '', taps: [], warnings: [], closes: [] };
  session.on('output', ({ stream, text }) => (seen[stream] += text));
  session.on('tap', (value) => (value.hold?.retain(), seen.taps.push(value)));
  session.on('warning', (warning) => seen.warnings.push(warning));
  session.on('close', (close) => seen.closes.push(close));

  /** Starts an evaluation. `replies` fills as they come, and `done` gives the outcome. */
  const start = (code, request = {}) => {
    const replies = [];
    const evaluating = session.evaluate({ code, ...request }, (reply) => {
      (reply.value ?? reply.failure)?.hold?.retain();
      replies.push(reply);
    });
    return {
      replies,
      done: evaluating.then(() => replies.reduce(nextOutcome, undefined) ?? { type: 'nothing' }),
    };
  };
  const outcome = (code, request) => start(code, request).done;
  const expect = (type) => async (code, request) => {
    const got = await outcome(code, request);
    if (got.type !== type)
      throw new Error(`Expected a ${type} from ${code}, but got: ${stateText(got)}`);
    return got[type];
  };
  return Object.assign(seen, {
    start,
    outcome,
    value: expect('value'),
    failure: expect('failure'),
    text: async (code, request) => stateText(await outcome(code, request)),
  });
}

export async function connect(endpoint, options) {
  return record(await openSession(endpoint, options));
}
