// A packet, as protocol/packet.py defines it. Items count from 0, except in an event, and a number
// that is not finite arrives as null.

/** @param {ArrayBuffer} buffer */
export function decode(buffer) {
  const length = new DataView(buffer).getUint32(0, true)
  const header = new TextDecoder().decode(new Uint8Array(buffer, 4, length))
  return JSON.parse(header, (_, value) => {
    const Kind = value?.f8 ? Float64Array : value?.i2 ? Int16Array : value?.i1 ? Int8Array : null
    if (!Kind) return value
    const [[offset, count]] = Object.values(value)
    return new Kind(buffer, 4 + length + offset, count)
  })
}
