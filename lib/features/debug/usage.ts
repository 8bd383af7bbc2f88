// Knows whether the debugger has been used. Until then, evaluations load none of it.

import type { App } from '../../app/app';

export const usedIn = new WeakSet<App>();
