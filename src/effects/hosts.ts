/** The machine that an address names. */

const LOCAL_HOST =
  /^(?:localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[?::1\]?|host\.docker\.internal|[\w.-]+\.(?:localhost|test))(?::[^/]*)?$/i;

/** With its port. The address need not have a scheme. */
export const hostOf = (address: string): string => /^(?:[a-z]+:\/\/)?(?:[^/@]*@)?([^/?]*)/i.exec(address)?.[1] ?? "";

export const isLocalHost = (host: string): boolean => LOCAL_HOST.test(host);

/** Some HTTP clients take a bare port for one of this machine's. */
export function isLocalAddress(address: string): boolean {
  const host = hostOf(address);
  return isLocalHost(host) || host.startsWith(":");
}
