import { fingerprint } from "../../system/text.js";

/** A set of texts that keeps eight bytes for each, so that millions of ids take little memory. */
export class Seen {
  private slots = new BigUint64Array(1 << 12);
  private size = 0;

  /** Returns whether the text is new. */
  add(text: string): boolean {
    if (this.size * 2 > this.slots.length) {
      const old = this.slots;
      [this.slots, this.size] = [new BigUint64Array(old.length * 2), 0];
      for (const hash of old) if (hash !== 0n) this.insert(hash);
    }
    return this.insert(BigInt(`0x${fingerprint(text)}`) || 1n);
  }

  private insert(hash: bigint): boolean {
    const mask = this.slots.length - 1;
    let at = Number((hash >> 8n) & BigInt(mask));
    while (this.slots[at] !== 0n && this.slots[at] !== hash) at = (at + 1) & mask;
    if (this.slots[at] === hash) return false;
    this.slots[at] = hash;
    this.size++;
    return true;
  }
}
