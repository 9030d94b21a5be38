import { type Browser, chromium } from "playwright-core";
import type { Machine } from "./machine.js";

export const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];

export const launchBrowser = (executablePath: string): Promise<Browser> =>
  chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });

/** Starts `policy dashboard`, and returns its link. */
export async function startDashboard(
  machine: Machine,
  args: string[] = [],
  env?: Record<string, string>,
): Promise<{ url: string; stop(): void }> {
  const { pid, output } = machine.cliAsync(["dashboard", "--json", "--no-open", ...args], { env });
  while (!output.stdout.includes("}")) {
    if (output.status !== null) throw new Error(output.stderr);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return { url: JSON.parse(output.stdout).url, stop: () => void process.kill(pid) };
}
