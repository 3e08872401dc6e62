import "../chart.js";
import { alignFigures } from "./tables.js";

alignFigures(document);
