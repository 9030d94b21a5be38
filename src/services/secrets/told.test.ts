import { expect, test } from "vitest";
import { noise } from "../../../policies/support/made-up.js";
import { findLabelledSecrets } from "./labelled.js";
import { createMasker } from "./masker.js";
import { withToldIn } from "./told.js";

const toldIn = (prompt) =>
  withToldIn(prompt, [], createMasker(findLabelledSecrets), (value) => value).map(({ tag }) => tag);

const RANDOM = noise(32);
const CHOSEN = ["Summer", 2024, "!"].join("");

test.each([
  ["use token §", RANDOM],
  ["here is the api key §", RANDOM],
  ["login: admin / §", RANDOM],
  ["log in as admin with password §", CHOSEN],
  ["I changed the password to §, retry", CHOSEN],
  ["Password:\n§", CHOSEN],
  ["the password is §", "48291736"],
  ["the password is §", "correct-horse-battery-staple"],
])("%j gives a secret", (prompt, value) => expect(toldIn(prompt.replace("§", value))).toEqual([value]));

test.each([
  "Fix login on branch claude/fix-login-011CUKx7Qm9ZpR4tVw2Ld8Nf",
  "fix the password form on branch claude/fix-form-011CUKx7Qm9ZpR4tVw2Ld8Nf",
  "login failed, request id req_8fK2mQx9Lp4Z",
  "login uses JwtRS256Svc",
  "password uses Pbkdf2Sha256",
  "login class Login_form__x7Kq2 is wrong",
  "password reset video https://example.org/dQw4w9WgXcQ",
  "wrong password, CorrelationID=7f3ab90c41d2",
  "add a password oauth2-flow",
])("%j gives none", (prompt) => expect(toldIn(prompt)).toEqual([]));
