// Shows the trace of a Ruby REPL, as a Harness's user would.

import { mount, texts } from './dom';

export async function traceOf(user) {
  await user.run('show-trace');
  return mount(user.inspected.at(-1).result.state.draw());
}

export async function tracedRows(user) {
  return texts(await traceOf(user), '.sodalite-trace-row');
}
