import { blockTool } from "../support/block-tool.js";

export default blockTool("block-helm", ["helm"], { use: "helm upgrade app ./chart", read: "helm list" });
