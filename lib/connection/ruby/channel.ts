// The connection to the server in runtime/ruby, which is its own helper. Requests are nREPL ops,
// and the replies are frames.

import { enclosureOf } from '../../languages/ruby/nesting';
import { rubyCodec } from '../../languages/ruby/runtime-codec';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Capability, SessionInfo } from '../../model/session';
import type { FrameChannel } from '../helper/framed-transport';
import { HelperLink } from '../helper/link';
import type { NreplClient } from '../nrepl/client';
import { frameIn, hasStatus, textIn } from '../nrepl/message';
import type { TransportEvents } from '../session/transport';

const CAPABILITIES: readonly Capability[] = [
  'paging',
  'interrupt',
  'input',
  'tools',
  'watch',
  'tracing',
  'load-in-namespace',
];

export function rubyChannel(client: NreplClient, info: SessionInfo): FrameChannel {
  const send = async (op: string, request: object): Promise<void> => {
    const reply = await client.ask({ op, request: JSON.stringify(request) });
    if (hasStatus(reply, 'error'))
      throw new UserError(textIn(reply, 'err')?.trim() ?? `The server refused ${op}.`);
  };
  const events = new Emitter<TransportEvents>();
  const helper = new HelperLink({
    codec: rubyCodec,
    capabilities: CAPABILITIES,
    transportEvents: events,
    send: (call) => send('sodalite/call', call),
  });
  client.events.on('stray', (message) => {
    const frame = frameIn(message);
    if (frame) helper.receive(frame);
  });
  client.events.on('close', (reason) => events.emit('lost', reason));
  return {
    info,
    capabilities: [],
    events,
    helper,
    sendEvaluation(run) {
      const { id, lane, request } = run;
      const { code, file, start = [0, 0], page, scope, isFile } = request;
      const namespace = request.namespaceForm && !enclosureOf(request) ? undefined : run.namespace;
      return send('sodalite/evaluate', {
        id,
        lane,
        code,
        file,
        line: start[0] + 1,
        page,
        scope,
        namespace,
        whole: isFile,
      });
    },
    disconnect: () => client.close(),
  };
}
