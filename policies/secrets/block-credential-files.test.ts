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
    "cat ~/.config/pypoetry/auth.toml",
    "cat ~/Library/Application\\ Support/pypoetry/auth.toml",
    "cat ~/.config/sometool/credentials.json",
    "cat ~/.gradle/gradle.properties",
    "cat /etc/kubernetes/admin.conf",
    "cat /etc/rancher/k3s/k3s.yaml",
    "cat /var/run/secrets/kubernetes.io/serviceaccount/token",
  ],
  allow: [
    "cat ~/.ssh/config ~/.ssh/known_hosts",
    "cat ~/.aws/config",
    "cat ~/.ssh/README.md ~/.ssh/config.d/work ~/.gnupg/dirmngr.conf ~/.password-store/.gpg-id",
    "cat ~/.config/pypoetry/config.toml /etc/kubernetes/manifests/etcd.yaml",
    "cat ~/.claude/plugins/theme/tokens.json src/auth.json",
    "chmod 600 ~/.ssh/id_rsa",
    "ssh-add ~/.ssh/id_rsa",
    "ssh-keygen -y -f ~/.ssh/id_rsa",
    "kubectl --kubeconfig ~/.kube/config get pods",
    "cat .npmrc",
    "openssl x509 -in cert.pem -text",
    "gh auth token | docker login ghcr.io --password-stdin",
  ],
});
