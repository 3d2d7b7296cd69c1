import { Char, isDigit } from './ascii';

function sextet(byte: i32): i32 {
  if (<u32>((byte | 0x20) - Char.A) < 26) return (byte & 0x1f) - 1 + (byte & 0x20 ? 26 : 0);
  if (isDigit(byte)) return byte - Char.Zero + 52;
  if (byte === Char.Plus) return 62;
  return byte === Char.Slash ? 63 : -1;
}

/** Decodes padded base64 and returns the number of bytes, or -1 if the text is not what an encoder would write. */
export function decodeBase64(text: usize, length: u32, out: usize): i32 {
  if (length & 3) return -1;
  for (let pads = 0; pads < 2 && length && load<u8>(text + length - 1) === Char.Equals; pads++) length--;
  let pending = 0;
  let pendingBits = 0;
  let written = 0;
  for (let i: u32 = 0; i < length; i++) {
    const bits = sextet(load<u8>(text + i));
    if (bits < 0) return -1;
    pending = (pending << 6) | bits;
    pendingBits += 6;
    if (pendingBits < 8) continue;
    pendingBits -= 8;
    store<u8>(out + written++, pending >> pendingBits);
    pending &= (1 << pendingBits) - 1;
  }
  return pending ? -1 : written;
}
