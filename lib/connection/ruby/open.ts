// Picks the transport for a Ruby nREPL server: ours, or the nrepl-lazuli gem.

import { ruby } from '../../languages/ruby';
import type { SessionInfo } from '../../model/session';
import { framedTransport } from '../helper/framed-transport';
import type { NreplClient } from '../nrepl/client';
import type { Transport } from '../session/transport';
import { rubyChannel } from './channel';
import { LazuliTransport } from './lazuli-transport';

export async function openRubyTransport(
  client: NreplClient,
  info: SessionInfo,
): Promise<Transport> {
  // Evaluation checks syntax, and the prompt asks whether its code is complete.
  await ruby.prepare?.();
  // The gem lists no ops.
  return info.ops.includes('sodalite/evaluate')
    ? framedTransport(rubyChannel(client, info))
    : new LazuliTransport(client, info);
}
