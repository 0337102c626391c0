/** A segment's payload: an MSS of 1460, less the timestamps that Linux and lwIP agree on. */
export const MSS = 1448;

const HEADER_BYTES = 66;

/** Positions count the bytes of a connection from 0. */
export interface Segment {
  readonly seq: number;
  readonly length: number;
  readonly ack: number;
  /** The right edge of the sender's receive window. */
  readonly edge: number;
  /** Where the first block that came out of order starts, as a SACK tells; 0 if there is none. */
  readonly sack: number;
}

export function frameBytesOf({ length }: Segment): number {
  return length + HEADER_BYTES;
}
