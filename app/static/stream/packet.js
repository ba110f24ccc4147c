// Reads the frames that views/packet.py writes.

const ARRAYS = { float64: Float64Array, float32: Float32Array, int8: Int8Array }

export function unpack(buffer) {
  const length = new DataView(buffer).getUint32(0, true)
  const header = new TextDecoder().decode(new Uint8Array(buffer, 4, length))
  return JSON.parse(header, (_, value) =>
    value?.array ? new ARRAYS[value.array](buffer, 4 + length + value.offset, value.length) : value,
  )
}

export function column({ names, t, values }, name) {
  const start = names.indexOf(name) * t.length
  return values.subarray(start, start + t.length)
}
