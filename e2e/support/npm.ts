import { Machine } from "./machine.js";

/** npm needs this machine's way to its registry, and nothing else of it. */
export function npmSettings(machine: Machine): Record<string, string> {
  const read = (key: string): string => machine.run("npm", ["config", "get", key], { env: process.env }).stdout.trim();
  const network = Object.entries(process.env).filter(([name]) =>
    /^(?:https?_proxy|no_proxy|NODE_EXTRA_CA_CERTS|SSL_CERT_FILE)$/i.test(name),
  );
  const keys = ["registry", "cache", "userconfig", "globalconfig"];
  return {
    ...Object.fromEntries([...network, ...keys.map((key) => [`npm_config_${key}`, read(key)])]),
    npm_config_prefer_offline: "true",
  };
}
