import { blockTool } from "../support/block-tool.js";

export default blockTool("block-az-cli", ["az"], { use: "az webapp up", read: "az account show" });
