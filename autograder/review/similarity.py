"""An order of answers in which those with the same words come together."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform


def similar_order(texts: Sequence[str]) -> list[int]:
    """The indices of ``texts``, as the leaves of a tree that joins the most similar first.

    Similarity is the cosine of TF-IDF vectors of words, and the linkage is the average.
    """
    if len(texts) < 3:
        return list(range(len(texts)))
    words: dict[str, int] = {}
    rows, columns, counts = [], [], []
    for row, text in enumerate(texts):
        # Students have different numbers, so any long number counts as the same word.
        plain = re.sub(r"\d[\d.,]+\d", "0", text.casefold())
        for word, count in Counter(re.findall(r"\w+", plain) or [""]).items():
            rows.append(row)
            columns.append(words.setdefault(word, len(words)))
            counts.append(count)
    rarity = 1 + np.log(len(texts) / np.bincount(columns))
    weights = (1 + np.log(counts)) * rarity[columns]
    weights /= np.sqrt(np.bincount(rows, weights**2))[rows]
    vectors = sparse.csr_array((weights, (rows, columns)))
    distances = np.clip(1 - (vectors @ vectors.T).toarray(), 0, None)
    tree = hierarchy.linkage(squareform(distances, checks=False), "average")
    return hierarchy.leaves_list(tree).tolist()
