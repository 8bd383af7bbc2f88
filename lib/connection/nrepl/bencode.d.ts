// Types for the part of the bencode package that is used here. It ships none.

declare module 'bencode' {
  const bencode: {
    encode(data: unknown): Uint8Array;
    /** Every string comes back as bytes. */
    decode(bytes: Uint8Array): unknown;
  };
  export default bencode;
}
