/** The test kit: evaluates a policy against calls in a made-up environment, under any test runner. */
export { assertExamples, checkExamples, evaluate } from "./examples.js";
export { HOME, PROJECT } from "./world.js";
export type { Example, ExampleCall } from "../engine/api/policy.js";
