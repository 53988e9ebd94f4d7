// Undoes Deflate (RFC 1951). The browser's own DecompressionStream cannot answer at once,
// and the browser's print command does not wait.

const inflate = (() => {
  const [STORED, FIXED] = [0, 1];
  const END_OF_BLOCK = 256;
  const LONGEST_MATCH = 258;
  const ORDER_OF_CODE_LENGTHS = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
  const repeated = (...runs) => runs.flatMap(([value, count]) => Array(count).fill(value));

  // For every value of the next `width` bits, the symbol that they begin with, times 16, plus its length.
  function huffman(lengths) {
    const width = Math.max(...lengths);
    const table = new Uint16Array(1 << width);
    for (let length = 1, code = 0; length <= width; length++, code <<= 1) {
      lengths.forEach((own, symbol) => {
        if (own !== length) return;
        let reversed = 0;
        for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >> bit) & 1);
        for (let at = reversed; at < table.length; at += 1 << length) table[at] = (symbol << 4) | length;
        code++;
      });
    }
    return { table, width };
  }

  class Bits {
    position = 0;

    constructor(bytes) {
      this.bytes = bytes;
    }

    peek(count) {
      const { bytes, position } = this;
      const at = position >>> 3;
      return ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >>> (position & 7)) & ((1 << count) - 1);
    }

    take(count) {
      const value = this.peek(count);
      this.position += count;
      return value;
    }

    symbol({ table, width }) {
      const entry = table[this.peek(width)];
      if (!entry || this.position >>> 3 >= this.bytes.length) throw new Error("A page is damaged.");
      this.position += entry & 15;
      return entry >> 4;
    }

    // Lengths and distances are coded alike (§3.2.5): each 2 ** `order` codes share a number of extra bits.
    amount(code, order) {
      const group = 1 << order;
      const extra = (code >> order) - 1;
      return extra < 1 ? code : ((group + (code % group)) << extra) + this.take(extra);
    }
  }

  const fixedCodes = () => [repeated([8, 144], [9, 112], [7, 24], [8, 8]), repeated([5, 32])].map(huffman);

  function dynamicCodes(bits) {
    const [literals, distances, count] = [bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4];
    const codeLengths = repeated([0, ORDER_OF_CODE_LENGTHS.length]);
    for (const symbol of ORDER_OF_CODE_LENGTHS.slice(0, count)) codeLengths[symbol] = bits.take(3);
    const code = huffman(codeLengths);
    const lengths = [];
    while (lengths.length < literals + distances) {
      const symbol = bits.symbol(code);
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) lengths.push(...repeated([lengths.at(-1), 3 + bits.take(2)]));
      else lengths.push(...repeated([0, symbol === 17 ? 3 + bits.take(3) : 11 + bits.take(7)]));
    }
    return [lengths.slice(0, literals), lengths.slice(literals)].map(huffman);
  }

  return (bytes, size) => {
    const bits = new Bits(bytes);
    const out = new Uint8Array(size);
    for (let isLast = 0, at = 0; !isLast; ) {
      isLast = bits.take(1);
      const kind = bits.take(2);
      if (kind === STORED) {
        bits.take(-bits.position & 7);
        const [length] = [bits.take(16), bits.take(16)];
        if (bits.position >>> 3 > bytes.length) throw new Error("A page is damaged.");
        for (const end = at + length; at < end; ) out[at++] = bits.take(8);
        continue;
      }
      const [literals, distances] = kind === FIXED ? fixedCodes() : dynamicCodes(bits);
      for (let symbol; (symbol = bits.symbol(literals)) !== END_OF_BLOCK; ) {
        if (symbol < END_OF_BLOCK) {
          out[at++] = symbol;
          continue;
        }
        const length = symbol === 285 ? LONGEST_MATCH : 3 + bits.amount(symbol - 257, 2);
        const distance = 1 + bits.amount(bits.symbol(distances), 1);
        for (const end = at + length; at < end; at++) out[at] = out[at - distance];
      }
    }
    return out;
  };
})();
