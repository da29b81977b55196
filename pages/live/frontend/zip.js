const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

function crc32(bytes) {
  return ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1) >>> 0;
}

const short = (value) => [value & 255, (value >>> 8) & 255];
const long = (value) => [...short(value), ...short(value >>> 16)];

/** A zip file of [name, bytes] pairs. PNGs are compressed already, so they are only stored. */
export function zipOf(files) {
  const [version, utf8Names, stored, midnight, firstOf1980] = [20, 0x800, 0, 0, 33];
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [text, bytes] of files) {
    const name = new TextEncoder().encode(text);
    const shared = [
      ...[version, utf8Names, stored, midnight, firstOf1980].flatMap(short),
      ...[crc32(bytes), bytes.length, bytes.length].flatMap(long),
      ...[name.length, 0].flatMap(short),
    ];
    const header = Uint8Array.from([...long(0x04034b50), ...shared, ...name]);
    directory.push(...long(0x02014b50), ...short(version), ...shared);
    directory.push(...[0, 0, 0].flatMap(short), ...long(0), ...long(offset), ...name);
    parts.push(header, bytes);
    offset += header.length + bytes.length;
  }
  const counts = [0, 0, files.length, files.length].flatMap(short);
  const end = [...long(0x06054b50), ...counts, ...long(directory.length), ...long(offset), 0, 0];
  return new Blob([...parts, Uint8Array.from(directory), Uint8Array.from(end)]);
}
