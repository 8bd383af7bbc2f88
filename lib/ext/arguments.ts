// Checks the arguments that scripts pass, and names the wrong one.

import { UserError } from '../model/errors';

interface Types {
  string: string;
  boolean: boolean;
  function: (...args: never[]) => unknown;
  object: Readonly<Record<string, unknown>>;
}

function describe(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** `field` names the call too: `connect: port`. */
export function wrongArgument(field: string, expected: string, value: unknown): UserError {
  return new UserError(`${field} must be ${expected}, not ${describe(value)}.`);
}

export function required<Type extends keyof Types>(
  field: string,
  type: Type,
  value: unknown,
): Types[Type] {
  if (typeof value === type && value !== null) return value as Types[Type];
  throw wrongArgument(field, type === 'object' ? 'an object' : `a ${type}`, value);
}

export function optional<Type extends keyof Types>(
  field: string,
  type: Type,
  value: unknown,
): Types[Type] | undefined {
  return value === undefined || value === null ? undefined : required(field, type, value);
}
