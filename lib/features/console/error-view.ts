// Offers to view an exception that is held as a value in the way that a thrown one is shown.

import { messageOf } from '../../model/errors';
import type { Hiccup } from '../../model/hiccup';
import type { Renderer } from '../../render/registry';

export const errorRenderer: Renderer = {
  name: 'error',
  icon: 'bug',
  handlesCuts: true,
  match: () => false,
  offers: (value) => value.isError,
  render: (value) =>
    value.asFailure().then(
      (failure): Hiccup => ['sodalite/failure', { failure }],
      (error: unknown): Hiccup => ['span.sodalite-problem', messageOf(error)],
    ),
};
