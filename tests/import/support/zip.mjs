import zlib from 'node:zlib';

/**
 * A ZIP of `[name, content, fields?]` entries. A name given as a Buffer is stored raw, as old tools do.
 * `fields` may give a false `size` or extra `flags`.
 */
export function zip(entries) {
  const [files, directory] = [[], []];
  let offset = 0;
  for (const [path, content, { size, flags = 0 } = {}] of entries) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    // A gzip file is a header, the deflated bytes, their checksum and their size.
    const gzip = zlib.gzipSync(bytes, { level: 1 });
    const packed = gzip.subarray(10, -8);
    const common = Buffer.alloc(26);
    common.writeUInt16LE(20, 0);
    common.writeUInt16LE(flags | (typeof path === 'string' ? 0x800 : 0), 2);
    common.writeUInt16LE(8, 4);
    gzip.copy(common, 10, gzip.length - 8, gzip.length - 4);
    common.writeUInt32LE(packed.length, 14);
    common.writeUInt32LE(size ?? bytes.length, 18);
    common.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    files.push(Buffer.concat([Buffer.from('PK\x03\x04'), common, name, packed]));
    directory.push(Buffer.concat([Buffer.from('PK\x01\x02\x14\0'), common, place, name]));
    offset += files.at(-1).length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...files, ...directory, end]);
}
