"""The Analysis Grand Challenge's top-pair analysis without cutflow, and made-up files of its form."""

import itertools
import math

import awkward as ak
import numpy as np
import uproot

LUMINOSITY = 3378
PICOBARNS = {
    "ttbar": 396.87 + 332.97,
    "single_top_s_chan": 2.0268 + 1.2676,
    "single_top_t_chan": (36.993 + 22.175) / 0.252,
    "single_top_tW": 37.936 + 37.906,
    "wjets": 61457 * 0.252,
}
ROLES = "w1", "w2", "btophad", "btoplep"
FEATURES = {
    **dict.fromkeys(["deltar_leptonbtoplep", "deltar_w1w2", "deltar_w1btophad", "deltar_w2btophad"], (0, 6)),
    **dict.fromkeys(["mass_leptonbtoplep", "mass_w1w2"], (50, 300)),
    **dict.fromkeys(["mass_w1w2btophad", "pt_w1w2btophad"], (50, 550)),
    **{f"pt_{role}": (25, 300) for role in ROLES},
    **{f"btag_{role}": (0, 1) for role in ROLES},
    **{f"qgl_{role}": (-1, 1) for role in ROLES},
}
RANGES = {"ht": (50, 550), "m_bjj": (50, 550), **FEATURES}
MOMENTUM = ["pt", "eta", "phi", "mass"]
COLUMNS = {
    "Electron": [*MOMENTUM, "cutBased", "sip3d"],
    "Muon": [*MOMENTUM, "tightId", "sip3d", "pfRelIso04_all"],
    "Jet": [*MOMENTUM, "jetId", "btagCSVV2", "qgl"],
}


def write_events(path, seed, count, jets):
    """The branches have the types of the challenge's files, and the weights, which it ignores, are not all 1."""
    random = np.random.default_rng(seed)
    hardness = random.uniform(2, 75, count)

    def collection(counts, mass, **makers):
        size = counts.sum()
        pt = ak.sort(ak.unflatten(28 + random.exponential(np.repeat(hardness, counts)), counts), ascending=False)
        columns = {"pt": ak.flatten(pt).to_numpy(), "eta": random.normal(0, 1.2, size)}
        columns |= {"phi": random.uniform(-np.pi, np.pi, size), "mass": mass * random.uniform(1, 3, size)}
        columns |= {name: make(size) for name, make in makers.items()}
        types = {"f": np.float32, "i": np.int32, "b": bool}
        return ak.zip({name: ak.unflatten(one.astype(types[one.dtype.kind]), counts) for name, one in columns.items()})

    def choice(*values):
        return lambda size: random.choice(values, size)

    def falling(mean):
        return lambda size: random.exponential(mean, size)

    flavour = random.choice(4, count, p=[0.04, 0.43, 0.43, 0.1])
    lepton = {"charge": choice(-1, 1), "sip3d": falling(1.3)}
    branches = {
        "run": np.ones(count, np.uint32),
        "luminosityBlock": np.full(count, seed, np.uint32),
        "event": np.arange(count, dtype=np.uint64) + 100_000 * seed,
        "genWeight": random.choice([225.9, -225.9], count, p=[0.8, 0.2]).astype(np.float32),
        "Electron": collection(flavour % 2, 0.001, cutBased=choice(3, 4, 4, 4, 4), **lepton),
        "Muon": collection(
            flavour // 2, 0.1, tightId=choice(False, *[True] * 7), pfRelIso04_all=falling(0.05), **lepton
        ),
        "Jet": collection(
            random.poisson(jets, count),
            5,
            jetId=choice(0, 2, *[6] * 18),
            btagCSVV2=lambda size: random.random(size) ** 2,
            qgl=lambda size: np.where(random.random(size) < 0.05, -1, random.random(size)),
        ),
    }
    with uproot.recreate(path) as file:
        types = {name: one.dtype if isinstance(one, np.ndarray) else one.type.content for name, one in branches.items()}
        file.mktree("Events", types).extend(branches)
        sums = {"genEventSumw": np.array([branches["genWeight"].sum(dtype=float)]), "genEventCount": np.array([count])}
        file.mktree("Runs", {name: one.dtype for name, one in sums.items()}).extend(sums)


def read_events(path):
    """For each event, its number, its leptons that pass, and all its jets."""
    tree = uproot.open(path)["Events"]
    electrons, muons, jets = (
        ak.zip({name: tree[f"{kind}_{name}"].array() for name in names}) for kind, names in COLUMNS.items()
    )

    def is_good(lepton):
        return (lepton.pt > 30) & (abs(lepton.eta) < 2.1) & (lepton.sip3d < 4)

    electrons = electrons[is_good(electrons) & (electrons.cutBased == 4)]
    muons = muons[is_good(muons) & muons.tightId & (muons.pfRelIso04_all < 0.15)]
    leptons = ak.concatenate([electrons[MOMENTUM], muons[MOMENTUM]], axis=1)
    return list(zip(tree["event"].array().tolist(), leptons.tolist(), jets.tolist(), strict=True))


def momentum(one):
    pt, eta, phi, mass = (one[name] for name in MOMENTUM)
    return [pt * math.cos(phi), pt * math.sin(phi), pt * math.sinh(eta), math.hypot(pt * math.cosh(eta), mass)]


def pt_of(p):
    return np.hypot(p[..., 0], p[..., 1])


def mass_of(p):
    return np.sqrt(p[..., 3] ** 2 - (p[..., :3] ** 2).sum(axis=-1))


def top_mass(jets):
    triples = [three for three in itertools.combinations(jets, 3) if any(jet["btagCSVV2"] > 0.5 for jet in three)]
    sums = np.array([[jet["p"] for jet in three] for three in triples]).sum(axis=1)
    return mass_of(sums[pt_of(sums).argmax()])


def features(lepton, jets):
    """A row for each way to give four of the first six jets their roles. Of the W's two, the later one is w1."""
    ways = np.array([way for way in itertools.permutations(range(min(len(jets), 6)), 4) if way[0] > way[1]])
    p, pt, eta, phi, tag, qgl = (
        np.array([jet[name] for jet in jets])[ways.T] for name in ("p", "pt", "eta", "phi", "btagCSVV2", "qgl")
    )
    distances = [np.hypot(eta[3] - lepton["eta"], phi[3] - lepton["phi"])]
    distances += [np.hypot(eta[a] - eta[b], phi[a] - phi[b]) for a, b in [(0, 1), (0, 2), (1, 2)]]
    top = p[0] + p[1] + p[2]
    masses = [mass_of(p[3] + momentum(lepton)), mass_of(p[0] + p[1]), mass_of(top), pt_of(top)]
    return np.column_stack([*distances, *masses, *pt, *tag, *qgl])


def selected(events, factor, boosters):
    """For each event that passes: its good jets' pT, and its value in each histogram that it enters."""
    found, ways = [], {0: [], 1: []}
    for number, leptons, stored in events:
        if len(leptons) != 1:
            continue
        jets = [jet | {"pt": jet["pt"] * factor(number, jet)} for jet in stored]
        jets = [jet | {"p": momentum(jet)} for jet in jets if jet["pt"] > 30 and abs(jet["eta"]) < 2.4]
        jets = [jet for jet in jets if jet["jetId"] & 4]
        tags = sum(jet["btagCSVV2"] > 0.5 for jet in jets)
        if len(jets) < 4 or tags == 0:
            continue
        pt = [jet["pt"] for jet in jets]
        found.append((pt, {"ht": sum(pt)} if tags == 1 else {"m_bjj": top_mass(jets)}))
        if tags > 1 and boosters:
            ways[number % 2].append((found[-1][1], features(leptons[0], jets)))
    for parity, waiting in ways.items():
        if waiting:
            scores = boosters["even" if parity else "odd"].inplace_predict(np.vstack([rows for _, rows in waiting]))
            for values, rows in waiting:
                values.update(zip(FEATURES, rows[scores[: len(rows)].argmax()], strict=True))
                scores = scores[len(rows) :]
    return found


def histograms(passed, weight):
    """The sums of the weights and of their squares in each histogram, with the underflow and the overflow."""
    weights = np.array([weight(pt) for pt, _ in passed])
    found = {}
    for name, ends in RANGES.items():
        own = [place for place, (_, values) in enumerate(passed) if name in values]
        bins = np.digitize([passed[place][1][name] for place in own], np.linspace(*ends, 26))
        found[name] = np.array([np.bincount(bins, weights[own] ** power, 27) for power in (1, 2)])
    return found


def analyse(events, process, btag, deviation=None, boosters=None, jet_scale=1.0):
    """The histograms by variation. Without the normal `deviation` of each jet, there are only the nominal ones."""
    weight = PICOBARNS[process] * LUMINOSITY / len(events)
    passed = selected(events, lambda number, jet: jet_scale, boosters)
    found = {None: histograms(passed, lambda pt: weight)}
    if deviation is None:
        return found
    factors = {"pt_scale_up": lambda *_: 1.03, "pt_res_up": lambda *place: jet_scale * (1 + 0.05 * deviation(*place))}
    for name, factor in factors.items():
        found[name] = histograms(selected(events, factor, boosters), lambda pt: weight)
    for side, sign in ("up", 1), ("down", -1):
        for n in range(4):
            found[f"btag_var_{n}_{side}"] = histograms(passed, lambda pt, n=n, side=side: weight * btag(side, pt[n]))
        rates = {"lumi": 0.03, "scale_var": 0.025 if process == "wjets" else 0}
        for name, rate in rates.items():
            found[f"{name}_{side}"] = histograms(passed, lambda pt, change=sign * rate: weight * (1 + change))
    return found
