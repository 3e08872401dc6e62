// Puts a drawing into words. `strings` come from the template, with {name} for each blank.
import { LOT } from "./drawing.js";

const MAX_CLAUSES = 4;

export const fill = (text, facts) => text.replace(/\{(\w+)\}/g, (_, name) => facts[name]);
export const count = (shares) => shares.toLocaleString("en-US"); // as the server writes them

export function sizesInWords({ min, max }, strings) {
  const text = min === max ? strings.exactly : min === LOT ? strings.upTo : strings.between;
  return fill(text, { min: count(min), max: count(max) });
}

export function reading(regions, { side, names, cap, strings }) {
  if (!regions.length) return strings.blank;
  const clauses = [...regions]
    .sort((a, b) => b.priority - a.priority)
    .slice(0, MAX_CLAUSES)
    .map((region) =>
      fill(region.priority === 1 ? strings.gladly : strings.graded, {
        sizes: sizesInWords(region, strings),
        price: names.get(region.price),
        priority: region.priority,
      }),
    );
  if (regions.length > MAX_CLAUSES) clauses.push(fill(strings.more, { count: regions.length - MAX_CLAUSES }));
  const sentence = fill(strings[side], { clauses: clauses.join("; ") });
  return cap ? `${sentence} ${fill(strings.cap, { cap })}` : sentence;
}
