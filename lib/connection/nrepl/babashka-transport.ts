// The plain transport for babashka's nREPL server, with values that are held there and paged.

import type { Capability, SessionInfo } from '../../model/session';
import { babashkaWith } from '../dialects/babashka';
import { PlainValues } from '../plain/plain-values';
import type { NreplClient } from './client';
import { textIn } from './message';
import { PlainNreplTransport } from './plain-transport';

export class BabashkaTransport extends PlainNreplTransport {
  override capabilities: readonly Capability[] = [];

  constructor(
    client: NreplClient,
    info: SessionInfo,
    private readonly values = new PlainValues(),
  ) {
    super(client, info, babashkaWith(values));
  }

  async start(): Promise<this> {
    await this.values.startPaging(async (file) =>
      textIn(await this.query('load-file', { file }), 'value'),
    );
    this.capabilities = this.values.capabilities;
    return this;
  }

  override async close(isConnected: boolean): Promise<void> {
    await this.values.close(isConnected);
    await super.close(isConnected);
  }
}
