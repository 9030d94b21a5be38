import { blockTool } from "../support/block-tool.js";

export default blockTool("block-gcloud", ["gcloud"], { use: "gcloud run deploy app", read: "gcloud projects list" });
