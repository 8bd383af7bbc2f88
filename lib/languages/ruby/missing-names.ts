// Recognizes the errors in which Ruby says that a method or a constant is not defined.

import type { MissingNames } from '../../model/requires';

const MESSAGE =
  /undefined (?:local variable or )?method [`']([\p{L}\p{N}_]+[?!]?)'|uninitialized constant (?:\S+::)?([\p{L}\p{N}_]+)/u;
const DEFINITION =
  /^[ \t]*(?:(?:def (?:self\.)?|(?:class|module) (?:\w+::)*)([\p{L}\p{N}_]+[?!]?)|(\p{Lu}[\p{L}\p{N}_]*) *=(?![=~]))/gmu;

export const missingNames: MissingNames = {
  nameIn: (message) => MESSAGE.exec(message)?.slice(1).find(Boolean),
  isDefinedIn: ({ text }, name) =>
    [...text.matchAll(DEFINITION)].some((match) => (match[1] ?? match[2]) === name),
};
