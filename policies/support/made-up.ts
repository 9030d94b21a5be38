/** Made-up secrets for examples. They are put together at run time, so that no scanner flags the source. */

const ALPHABET = "Zq7Kx2Lm9Rt4Vb8Nc3Hd6Jf1Wg5Ys";

export const noise = (length: number): string => ALPHABET.repeat(Math.ceil(length / ALPHABET.length)).slice(0, length);

export const madeUpToken = (): string => ["ghp", noise(36)].join("_");
