import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const patient = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    // Most tests wait on subprocesses, so even a small machine runs two files at once.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      { test: { name: "unit", include: ["{src,policies,scripts}/**/*.test.ts"], testTimeout: 60_000 } },
      { test: { name: "e2e", include: ["e2e/{binary,client,browser}/*.test.ts"], ...patient } },
      // The tests of the hook's answers again, through the thin client and the server.
      {
        test: {
          name: "served",
          include: [
            "e2e/binary/{answers,config,custom,gates,llm,notify,secrets,session,undo,undo-owners,verdicts}.test.ts",
          ],
          env: { HOOK_PATH: "served" },
          ...patient,
        },
      },
    ],
  },
});
