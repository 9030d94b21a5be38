import { blockTool } from "../support/block-tool.js";

export default blockTool("block-aws-cli", ["aws"], {
  use: "aws lambda invoke --function-name app out.json",
  read: "aws s3 ls",
});
