import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-credential-files.js";

verdictTable(policy, {
  deny: [
    "cat ~/.aws/credentials",
    "head $HOME/.ssh/id_rsa",
    "cat ~/.ssh/*",
    "cd ~/.ssh && cat deploy_key",
    "jq . ~/.docker/config.json",
    "cat ~/.netrc",
    "cat ~/.config/gh/hosts.yml",
    "cat ~/.claude/.credentials.json",
    "openssl rsa -in certs/privkey.pem",
    "kubectl config view --raw",
  ],
  allow: [
    "cat ~/.ssh/config ~/.ssh/known_hosts",
    "cat ~/.aws/config",
    "chmod 600 ~/.ssh/id_rsa",
    "ssh-add ~/.ssh/id_rsa",
    "ssh-keygen -y -f ~/.ssh/id_rsa",
    "kubectl --kubeconfig ~/.kube/config get pods",
    "cat .npmrc",
    "openssl x509 -in cert.pem -text",
    "gh auth token | docker login ghcr.io --password-stdin",
  ],
});
