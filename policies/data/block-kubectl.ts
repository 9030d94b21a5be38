import { blockTool } from "../support/block-tool.js";

export default blockTool("block-kubectl", ["kubectl"], { use: "kubectl apply -f app.yaml", read: "kubectl get pods" });
