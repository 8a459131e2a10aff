// Reading back what _packing.py wrote.

const ARRAY_TYPES = {
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** The nested values that `packed` made these bytes of, with their arrays. */
function unpack(packed) {
  let at = packed.indexOf(10) + 1;
  const [shapes, tree] = JSON.parse(new TextDecoder().decode(packed.subarray(0, at)));
  const groups = shapes.map(([type, lengths]) => {
    const array = new ARRAY_TYPES[type](lengths.reduce((sum, length) => sum + length, 0));
    const [bytes, width] = [new Uint8Array(array.buffer), array.BYTES_PER_ELEMENT];
    for (let plane = 0; plane < width; plane++) {
      for (let i = plane; i < bytes.length; i += width) bytes[i] = packed[at++];
    }
    let first = 0;
    return lengths.map((length) => array.subarray(first, (first += length)));
  });
  const restored = (value) => {
    if (value === null || typeof value !== "object") return value;
    if (value.array) return groups[value.array[0]][value.array[1]];
    for (const key of Object.keys(value)) value[key] = restored(value[key]);
    return value;
  };
  return restored(tree);
}

/** The shares of an axis that `quantized` stored. */
function shares(stored) {
  return new Float32Array(stored).map((step) => (step === 0xffff ? NaN : step / 0x7fff - 0.5));
}
