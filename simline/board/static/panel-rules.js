// The side panel's tab Rules: the search's progress, conflicts, and each rule with its controls.

import { goTo } from "./choosing.js";
import { button, el, sentences, table } from "./dom.js";
import { isUnsent, sending } from "./elements.js";
import { choice } from "./list.js";
import { tryChange } from "./server.js";

export function rulesPanel({ plan, job, revision }) {
  const rows = plan.rules.flatMap((rule, at) => [
    rule.priority !== plan.rules[at - 1]?.priority &&
      el("tr.priority", {}, el("td", { colSpan: 4 }, rule.priority)),
    ruleRow(rule, plan, Boolean(job)),
  ]);
  return [
    job?.steps.length > 0 &&
      el(
        "div.stack.steps",
        {},
        el("h3", {}, "The best so far"),
        table(
          job.headings.map((each) => `>${each}`),
          job.steps,
        ),
      ),
    !job && plan.conflicts.map((conflict) => conflictCard(conflict, revision)),
    !job && plan.verdict && el("p.card", {}, plan.verdict),
    rows.length
      ? table(["On", "Rule", "Number", ">Violations"], rows.filter(Boolean))
      : el("p.muted", {}, "These files have no rules."),
    sentences(plan.remarks),
  ];
}

function conflictCard({ heading, text, remedies }, revision) {
  const options = remedies.map(({ remedy, text, canApply }) =>
    el(
      "p.remedy",
      {},
      el("span", {}, text),
      canApply &&
        button("Apply", () => tryChange("remedy", { remedy, revision }), "", {
          ariaLabel: `Apply: ${text}`,
        }),
    ),
  );
  const advice = options.length > 0 && [
    el("p", {}, "Apply one of these, and then replan:"),
    options,
  ];
  return el("div.card.bad", {}, el("b", {}, heading), el("p", {}, text), advice);
}

function ruleRow({ key, title, on, isChanged, numbers, violations, mark, note }, plan, disabled) {
  const edit = (fields, change) => sending(fields, tryChange("rule", { key, ...change }));
  const sendNumbers = ({ target }) => {
    const others = [...target.parentNode.querySelectorAll("input")].filter(isUnsent);
    const fields = [target, ...others];
    edit(fields, Object.fromEntries(fields.map((each) => [each.dataset.part, each.value])));
  };
  const onOff =
    key &&
    el("input", {
      type: "checkbox",
      name: `on-${key}`,
      checked: on,
      disabled,
      ariaLabel: `Use the rule ${title}`,
      onchange: ({ target }) => edit([target], { off: !target.checked }),
    });
  const inputs = Object.entries(numbers).map(([part, value]) => [
    part === "span" && "in",
    el("input", {
      type: "number",
      name: `${part}-${key}`,
      "data-part": part,
      min: 0,
      value,
      disabled: disabled || !on,
      ariaLabel: `${part === "span" ? "Window" : "Number"} of ${title}`,
      onchange: sendNumbers,
    }),
  ]);
  const reset = button("Reset", () => edit([], { reset: true }), "link", {
    disabled,
    ariaLabel: `Reset ${title}`,
    title: "Take the rule as the files have it",
  });
  const count =
    mark === null
      ? violations
      : button(`✕ ${violations}`, () => goToNext(plan, mark), "link.bad", {
          title: "Show the next one in the list",
          "data-repeats": "",
        });
  return el(
    `tr.${on ? "" : "off"}`,
    { "data-key": key || title },
    el("td", {}, onOff),
    el("td", {}, title, " ", isChanged && reset, note && el("div.muted", {}, note)),
    el("td", {}, el("span.row", {}, inputs)),
    el("td.number", {}, count),
  );
}

/** Go to where the next stretch of units that break this rule begins. */
function goToNext({ marks }, mark) {
  const breaks = (position) => marks[position]?.includes(mark);
  const starts = Object.keys(marks)
    .map(Number)
    .filter((position) => breaks(position) && !breaks(position - 1));
  goTo(starts.find((position) => position > choice.cursor) ?? starts[0]);
}
