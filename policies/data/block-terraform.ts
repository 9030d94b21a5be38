import { blockTool } from "../support/block-tool.js";

export default blockTool("block-terraform", ["terraform", "tofu"], { use: "terraform apply", read: "terraform plan" });
