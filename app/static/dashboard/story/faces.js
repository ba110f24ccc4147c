// Six people who can be told apart, and the ties between them.

/** @import { Frame } from "../../protocol/frame.js" */
/** @import { StoryStep } from "../../views/data.js" */
/** @import { Theme } from "../../views/theme.js" */
import { mirrored } from "../../protocol/frame.js"
import { opinionColour } from "../../views/colours.js"
import { $, $$, setText } from "../../views/dom.js"

const PLACES = [
  [-85, -120],
  [85, -120],
  [175, 5],
  [85, 130],
  [-85, 130],
  [-175, 5],
]
const DECIDED = 0.3
const THICKEST = 11

export class Faces {
  #people = $$("#faces .person", SVGGElement)
  /** @type {{ pair: number[], line: SVGLineElement }[]} */
  #ties = []

  /** @param {(person: number) => void} choose */
  constructor(choose) {
    this.#people.forEach((person, k) => {
      const [x, y] = PLACES[k]
      person.setAttribute("transform", `translate(${x} ${y})`)
      $(".label", SVGElement, person).setAttribute("y", y < 0 ? "-56" : "66")
      // At the sides there is no room for a name and an opinion on one line.
      const opinion = $(".opinion", SVGElement, person)
      if (Math.abs(x) > 100) {
        opinion.setAttribute("x", "0")
        opinion.setAttribute("dy", "20")
      }
      person.onclick = () => choose(k)
      person.addEventListener("keydown", ({ key }) => ["Enter", " "].includes(key) && choose(k))
      for (let other = 0; other < k; other += 1) {
        const line = document.createElementNS("http://www.w3.org/2000/svg", "line")
        this.#ties.push({ pair: [other, k], line })
        $("#ties", SVGElement).append(line)
      }
    })
  }

  /**
   * @param {Frame} frame
   * @param {StoryStep} step
   * @param {Theme} theme
   */
  show({ opinions, heat_map, society }, { ties = [], flips }, theme) {
    if (!opinions || !heat_map) return
    const count = this.#people.length
    const sides = society.items[0]
    // The heat map is sorted by faction.
    const order = [...this.#people.keys()].sort((a, b) => sides[b] - sides[a])
    const [strengths, watched] = [mirrored(heat_map), ties === "all" ? [] : ties.flat()]
    const swayed = flips
      ? order.find((k) => (opinions[k] * Math.sign(sides[k])) / 127 < 0.9)
      : undefined

    this.#people.forEach((person, k) => {
      const opinion = opinions[k] / 127
      const word = opinion > DECIDED ? " for" : opinion < -DECIDED ? " against" : ""
      $(".head", SVGElement, person).style.fill = `rgb(${opinionColour(theme, opinion)})`
      $(".face", SVGElement, person).style.color = opinion > 0.5 ? "white" : "#11151c"
      $(".mouth", SVGElement, person).setAttribute(
        "d",
        `M-12 ${13 - 3 * opinion}q12 ${14 * opinion} 24 0`,
      )
      setText($(".opinion", SVGElement, person), word)
      person.classList.toggle("aside", watched.length > 0 && !watched.includes(k))
      person.role = flips ? "button" : null
      if (flips) person.tabIndex = 0
      else person.removeAttribute("tabindex")
    })
    for (const { pair, line } of this.#ties) {
      const shown = ties === "all" || ties.some((listed) => String(listed) === String(pair))
      const tie = shown
        ? strengths[order.indexOf(pair[0]) * count + order.indexOf(pair[1])] / 127
        : 0
      const pulling = swayed !== undefined && pair.includes(swayed)
      const ends = (pair[0] === swayed ? [pair[1], pair[0]] : pair).flatMap((k) => PLACES[k])
      ends.forEach((at, k) => line.setAttribute(["x1", "y1", "x2", "y2"][k], `${at}`))
      line.style.strokeWidth = `${Math.abs(tie) * THICKEST * (ties === "all" && !pulling ? 0.5 : 1)}`
      line.classList.toggle("distrust", tie < 0)
      line.classList.toggle("pulling", pulling)
      line.classList.toggle("aside", swayed !== undefined && !pulling)
    }
  }
}
