const LENGTH_BITS = 7;
const MORE = 0x80;
/** One byte of type, and at most four of length. */
const LONGEST_HEADER = 5;

function headerOf(type: number, length: number): Buffer {
  const bytes = [type];
  let rest = length;
  do {
    const low = rest % MORE;
    rest >>>= LENGTH_BITS;
    bytes.push(rest > 0 ? low | MORE : low);
  } while (rest > 0);
  return Buffer.from(bytes);
}

/**
 * Shortens each MQTT packet in a stream to `most` bytes. A message can be 256 MB long, version 3.1.1
 * cannot refuse one, and mqtt would hold it whole before anyone looks at its size.
 */
export function packetCutter(most: number): (chunk: Buffer) => Buffer {
  let header: number[] = [];
  let toPass = 0;
  let toDrop = 0;

  /** Gives the header to pass on once it is complete. */
  function readHeader(byte: number): Buffer | undefined {
    header.push(byte);
    const [type = 0, ...digits] = header;
    if (digits.length === 0 || (byte >= MORE && header.length < LONGEST_HEADER)) return undefined;
    const length = digits.reduceRight((sum, digit) => sum * MORE + (digit % MORE), 0);
    header = [];
    toPass = Math.min(length, most);
    toDrop = length - toPass;
    return headerOf(type, toPass);
  }

  return (chunk) => {
    const kept: Buffer[] = [];
    for (let at = 0; at < chunk.length; ) {
      const count = Math.min(toPass || toDrop, chunk.length - at);
      if (toPass > 0) {
        kept.push(chunk.subarray(at, at + count));
        toPass -= count;
      } else if (toDrop > 0) {
        toDrop -= count;
      } else {
        const complete = readHeader(chunk.readUInt8(at++));
        if (complete) kept.push(complete);
      }
      at += count;
    }
    return Buffer.concat(kept);
  };
}
