/**
 * Bytes as ASCII text for a `<script>` element, at seven bits a character. That is 19% longer than
 * the bytes, where base64 is 33% longer.
 */

const ESCAPE = 0x7f;
/** What an HTML parser or a change of line endings would alter: NUL, LF, CR and `<`. */
const ESCAPED = [0x00, 0x0a, 0x0d, 0x3c, ESCAPE];
/** An escaped value is written as `ESCAPE`, and then as the value with these bits flipped. */
const FLIPPED = 0x41;

export function toSeptets(bytes: Uint8Array): string {
  const codes: number[] = [];
  const put = (value: number) =>
    ESCAPED.includes(value) ? codes.push(ESCAPE, value ^ FLIPPED) : codes.push(value);
  let [bits, count] = [0, 0];
  for (const byte of bytes) {
    bits = (bits << 8) | byte;
    for (count += 8; count >= 7; count -= 7) {
      put((bits >> (count - 7)) & 0x7f);
    }
  }
  if (count > 0) {
    put((bits << (7 - count)) & 0x7f);
  }
  return new TextDecoder().decode(new Uint8Array(codes));
}

export function fromSeptets(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let [bits, count, length] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    bits = (bits << 7) | (code === ESCAPE ? text.charCodeAt(++at) ^ FLIPPED : code);
    count += 7;
    if (count >= 8) {
      count -= 8;
      bytes[length++] = bits >> count;
    }
  }
  return bytes.subarray(0, length);
}
