"""The most lawful welfare, found by trying every selection of blocks."""

from collections import defaultdict
from itertools import product

import highspy
import numpy as np

from emporion_exchange.auction.solver.dispatch import exact_optimum
from emporion_exchange.auction.solver.market import Market
from emporion_exchange.auction.solver.outcome import judge
from emporion_exchange.auction.solver.relaxation import Relaxation

SIGN = {"sell": 1, "buy": -1}


def best_without_search(book):
    """In euros, for any book. It judges each selection as the solver does, so tests the search."""
    market = Market(book, twins_in_order=False)
    relaxation = Relaxation(market, market.ladders.own_price)
    gains = []
    for selection in product([False, True], repeat=market.blocks.count):
        accepted = np.array(selection, bool)
        bounds = market.bounds_with(accepted, ~accepted)
        near = relaxation.solve(*bounds)
        if outcome := near and judge(relaxation, exact_optimum(market, near, *bounds)):
            gains.append(outcome.gain)
    return market.euros(max(gains))


def best_from_first_principles(data):
    """In euros, for hourly steps without allocation constraints. It uses none of the solver."""
    blocks, found = data["blocks"], []
    for selection in product([False, True], repeat=len(blocks)):
        chosen = {block["id"]: block for block, on in zip(blocks, selection, strict=True) if on}
        orphans = any(block.get("parent", key) not in chosen for key, block in chosen.items())
        if not orphans and (optimum := _most_welfare(data, chosen)):
            found.append((*optimum, chosen))
    found.sort(key=lambda each: -each[0])
    return next(each[0] for each in found if _has_lawful_prices(data, *each))


def _model():
    model = highspy.Highs()
    model.silent()
    model.addVariable(0, 0)  # so that it is never empty
    return model


def _is_solved(model):
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _trades(data):
    """Each step and border: its most, its cost, and what one MW of it puts into which nodes."""
    for curve in data["curves"]:
        sign = SIGN[curve["side"]]
        for quantity, price, *_ in curve["segments"]:
            yield quantity, sign * price, {(curve["zone"], str(curve["mtu"])): sign}
    for border in data["capacities"]:
        for mtu, capacity in border["quantities"].items():
            yield capacity, 0, {(border["from"], mtu): -1, (border["to"], mtu): 1}


def _as_trade(block):
    sign = SIGN[block["side"]]
    supply = {(block["zone"], mtu): sign * q for mtu, q in block["quantities"].items()}
    return block["price"] * sum(supply.values()), supply


def _ratio_limits(chosen):
    groups = defaultdict(dict)
    for key, block in chosen.items():
        yield {key: 1}, 1
        yield {key: -1}, -block["min_ratio"]
        if "parent" in block:
            yield {key: 1, block["parent"]: -1}, 0
        if "exclusive_group" in block:
            groups[block["exclusive_group"]][key] = 1
    for members in groups.values():
        yield members, 1


def _most_welfare(data, chosen):
    model, balance, ratios = _model(), defaultdict(list), {}
    for most, cost, supply in _trades(data):
        variable = model.addVariable(0, most, cost)
        for node, quantity in supply.items():
            balance[node].append(quantity * variable)
    for key, block in chosen.items():
        cost, supply = _as_trade(block)
        ratios[key] = model.addVariable(0, 1, cost)
        for node, quantity in supply.items():
            balance[node].append(quantity * ratios[key])
    for terms in balance.values():
        model.addConstr(model.qsum(terms) == 0)
    for weights, most in _ratio_limits(chosen):
        model.addConstr(model.qsum(w * ratios[key] for key, w in weights.items()) <= most)
    model.run()
    if not _is_solved(model):
        return None
    return -model.getObjectiveValue(), {key: model.val(ratio) for key, ratio in ratios.items()}


def _has_lawful_prices(data, welfare, ratios, chosen):
    """Prices support the optimum just when all the surpluses at them add up to its welfare."""
    model = _model()
    prices = defaultdict(lambda: model.addVariable(data["min_price"], data["max_price"]))

    def surplus(cost, supply):
        return model.qsum(quantity * prices[node] for node, quantity in supply.items()) - cost

    total, rents = [0 * model.addVariable()], defaultdict(list)
    for most, cost, supply in _trades(data):
        total.append(most * (each := model.addVariable()))
        model.addConstr(each >= surplus(cost, supply))
    for weights, most in _ratio_limits(chosen):
        total.append(most * (rent := model.addVariable()))
        for key, weight in weights.items():
            rents[key].append(weight * rent)
    families = defaultdict(list)
    for key, block in chosen.items():
        model.addConstr(model.qsum(rents[key]) == surplus(*_as_trade(block)))
        head = key if ratios[key] > 1e-9 else None
        while head:
            families[head].append(ratios[key] * surplus(*_as_trade(block)))
            head = chosen[head].get("parent")
    for members in families.values():
        model.addConstr(model.qsum(members) >= -1e-6)
    model.addConstr(model.qsum(total) <= welfare + 1e-6)
    model.run()
    return _is_solved(model)
