// Turns connections and outcomes into the plain data that sodalite.d.ts promises.

import type { ConnectionInfo, Outcome as PublicOutcome } from '../../sodalite';
import type { Connection } from '../app/connections/connection';
import { endpointOf } from '../connection/endpoint';
import { describeFailure } from '../model/failure';
import type { Outcome } from '../model/session';

export function connectionInfo({ name, session }: Connection): ConnectionInfo {
  const { protocol, runtime } = session.info;
  return { name, ...endpointOf(session.info), protocol, runtime };
}

function failed(message: string): PublicOutcome {
  return { ok: false, text: message, error: { message, frames: [] } };
}

export function publicOutcome(outcome: Outcome | undefined): PublicOutcome {
  switch (outcome?.type) {
    case undefined:
      return failed('No REPL is connected.');
    case 'interrupted':
      return failed('Interrupted');
    case 'nothing':
      return { ok: true, text: '' };
    case 'value':
      return { ok: true, text: outcome.value.text, value: outcome.value };
    case 'failure': {
      const { causes, phase, frames } = outcome.failure;
      const { message, type, data } = causes[0]!;
      const places = frames.map(({ name, source, fileName, line }) => ({
        name,
        file: source?.file ?? fileName,
        line,
      }));
      return {
        ok: false,
        text: describeFailure(outcome.failure),
        error: { message, type: type || undefined, phase, data, frames: places },
      };
    }
  }
}
