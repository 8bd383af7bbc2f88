// The habits of Ruby. It has no current namespace: each request names the class that it belongs in.

import type { Habits } from '../session/habits';

export const ruby: Habits = {
  dialect: 'ruby',
  nrepl: {
    recognize: ({ versions }) => ('ruby' in versions ? `Ruby ${versions.ruby}` : undefined),
  },
};
