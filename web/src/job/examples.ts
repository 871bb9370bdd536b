import { EMPTY_JOB, HEADERS, typedList, type Job } from "./job";
import { cutFromSheets } from "./sheets";
import { setColumn } from "./table";

/** An example whose bare lengths are all in `unit`. */
function inUnit(unit: string, example: Partial<Job>): Job {
  const job = setColumn({ ...EMPTY_JOB, ...example }, "parts", 1, { unit });
  return setColumn(job, "stock", 1, { unit });
}

export const EXAMPLES: Job[] = [
  inUnit("mm", {
    name: "Greenhouse",
    parts: typedList(HEADERS.parts, [
      ["ridge", "3100", "3"],
      ["post", "1980", "8"],
      ["rafter", "1412.5", "10"],
      ["brace", "870", "7"],
      ["sill", "615", "6"],
    ]),
    stock: typedList(HEADERS.stock, [
      ["long bar", "6 m", "38.90"],
      ["short bar", "4 m", "27.50"],
      ["offcut", "2350", "0", "2"],
    ]),
    options: { kerf: "3" },
  }),
  inUnit("in", {
    name: "Bench in inches",
    parts: typedList(HEADERS.parts, [
      ["leg", "17 1/4", "4", "2x4"],
      ["rail", "44 1/2", "3", "2x4"],
      ["end", "13 7/8", "4", "2x4"],
      ["slat", "4' 2\"", "7", "1x3"],
      ["cleat", "11 3/4", "6", "1x3"],
    ]),
    stock: typedList(HEADERS.stock, [
      ["2x4 x 8", "8 ft", "4.25", "", "2x4"],
      ["2x4 x 12", "12 ft", "6.90", "", "2x4"],
      ["1x3 x 10", "10 ft", "5.40", "", "1x3"],
    ]),
    options: { kerf: "1/8", trim: "1/4", min_offcut: "12 in" },
  }),
  inUnit("mm", {
    name: "Steel gate",
    parts: typedList(HEADERS.parts, [
      ["post", "2400", "4", "SHS 80x80"],
      ["top rail", "1750", "4", "RHS 60x40"],
      ["stile", "1620", "6", "RHS 60x40"],
      ["brace", "2210", "2", "RHS 60x40"],
      ["picket", "1480", "26", "round 16"],
    ]),
    stock: typedList(HEADERS.stock, [["", "6 m"]]),
    options: { kerf: "2", trim: "10", prefer: "offcuts", min_offcut: "500" },
  }),
  cutFromSheets(
    inUnit("mm", {
      name: "Cabinets",
      parts: typedList(
        ["Part", "Length", "Width", "Quantity", "Material", "Grain"],
        [
          ["side", "720", "560", "4", "oak 18", "yes"],
          ["bottom", "564", "560", "2", "oak 18", "yes"],
          ["door", "716", "296", "4", "oak 18", "yes"],
          ["shelf", "562", "500", "2", "oak 18"],
          ["rail", "564", "100", "4", "oak 18"],
          ["back", "716", "596", "2", "MDF 6"],
        ],
      ),
      stock: typedList(
        ["Name", "Length", "Width", "Price", "In stock", "Material"],
        [
          ["oak ply", "2440", "1220", "96", "", "oak 18"],
          ["MDF", "2440", "1220", "18", "", "MDF 6"],
          ["offcut", "1300", "800", "0", "1", "MDF 6"],
        ],
      ),
      options: { kerf: "3", trim: "10", min_offcut: "200" },
    }),
  ),
  {
    ...EMPTY_JOB,
    name: "Servers",
    parts: typedList(
      ["service", "cpu", "memory", "replicas"],
      [
        ["web", "500m", "1536Mi", "8"],
        ["worker", "2500m", "6Gi", "5"],
        ["cache", "1", "12Gi", "2"],
      ],
    ),
    stock: typedList(
      ["name", "cpu", "memory", "price"],
      [
        ["small", "4", "16Gi", "0.19"],
        ["large", "16", "32Gi", "0.58"],
      ],
    ),
  },
];
