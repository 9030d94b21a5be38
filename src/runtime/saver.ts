/** The process that saves what a call changed, where there is no resident server to do it. */

import { saveChanges } from "../services/turns/save-changes.js";
import { realWorld } from "../services/world.js";

const [dataDir, place = "", id = ""] = process.argv.slice(2);

saveChanges(realWorld({ ...process.env, POLICY_HOME: dataDir }), { place, id });
