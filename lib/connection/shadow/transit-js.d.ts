// Types for the part of transit-js that is used here. It ships none.

declare module 'transit-js' {
  interface Named {
    toString(): string;
  }
  interface TransitMap {
    keySet(): unknown[];
    get(key: unknown): unknown;
  }
  const transit: {
    reader(type: 'json'): { read(text: string): unknown };
    writer(type: 'json'): { write(data: unknown): string };
    keyword(name: string): Named;
    symbol(name: string): Named;
    map(keysAndValues: unknown[]): TransitMap;
    set(items: unknown[]): unknown;
    isKeyword(data: unknown): boolean;
    isMap(data: unknown): data is TransitMap;
    isSet(data: unknown): data is Pick<TransitMap, 'keySet'>;
    isTaggedValue(data: unknown): data is { rep: unknown };
  };
  export default transit;
}
