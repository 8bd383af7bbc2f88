// Finds what two texts have in common at their start and at their end.

/** Cutting here would split a CRLF or a surrogate pair. */
function isJoined(text: string, at: number): boolean {
  return /^(\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(text.slice(Math.max(at - 1, 0), at + 1));
}

/** How many characters two texts share at their start, and how many more at their end. */
export function sharedEnds(a: string, b: string): { head: number; tail: number } {
  const shortest = Math.min(a.length, b.length);
  let head = 0;
  while (head < shortest && a[head] === b[head]) head++;
  if (isJoined(a, head) || isJoined(b, head)) head--;
  let tail = 0;
  while (head + tail < shortest && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  if (tail > 0 && (isJoined(a, a.length - tail) || isJoined(b, b.length - tail))) tail--;
  return { head, tail };
}
