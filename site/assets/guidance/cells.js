// All that is known of a speed and heading, as in guidance/cells.py.
"use strict";

// Every speed with every heading. Those run right round, and a cell's is folded.
Guidance.cells = ({ outlook, atlas, hs, question, allowed, doubts }, speeds, headings) => {
  const { ratesAt, upperAt, foldHeading, settled } = Guidance.sailingConditions;
  const { polar, prospect } = outlook;
  const known = (value) => (Number.isNaN(value) ? null : value);
  const chance = (rate) => known(-Math.expm1(-rate * question.hours));
  const lattice = new Guidance.room.Lattice(prospect, speeds, headings);

  return Guidance.orders.judged(prospect, lattice).map(({ speed, heading, hasRoom, around }) => {
    const [rates, nearby] = [ratesAt(polar, speed, heading), outlook.verdictNearby(speed, heading)];
    const rolls = prospect.rolls ? upperAt(polar, speed, heading, prospect.rolls) : NaN;
    const verdict = outlook.verdict(speed, heading);
    const restsOn = { pass: outlook.limit, fail: rates.lower }[verdict];
    const cell = {
      speed,
      heading: settled(foldHeading(heading)),
      probability: chance(rates.best),
      lower: chance(rates.lower),
      upper: chance(rates.upper),
      verdict,
      hours_to_limit: known(allowed / rates.upper),
      evidence: atlas.evidence[rates.evidence],
      untested: restsOn < atlas.lowestTestedRate,
      margin_verdict: nearby === "pass" && outlook.marginLeavesAtlas ? "undetermined" : nearby,
      narrow_gap: outlook.inNarrowGap(speed, heading),
      steep_beam: outlook.steepBeam(heading),
      can_make: Guidance.orders.canMake(hs, speed),
      has_room: hasRoom,
      upper_around: chance(-Math.log1p(-around)),
      rolls_upper: known(rolls),
    };
    const raised = {
      "steep-beam": cell.steep_beam,
      doubt: doubts.length > 0,
      "no-room": !hasRoom,
      "cannot-make": !cell.can_make,
      exposure: rates.upper > prospect.lasting,
      "no-margin": nearby !== "pass",
      "heavy-rolling": prospect.rolls && !(rolls <= atlas.orders.heavyRolling),
    };
    cell.cautions = Object.keys(raised).filter((name) => raised[name] && cell.verdict === "pass");
    return cell;
  });
};
