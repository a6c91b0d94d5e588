"""The space of the parameters, cut into regions on each of which one formula holds.

A *component* is the set of zeros of one ideal, as a rule irreducible. A *locus* is a union of
components. A *region* is a locus without a smaller one, and is what one case stands for.

`chart` chooses polynomial coordinates. `splitting` finds the regions from the loci where the rank
falls (`rank_loci`, on `loci` and `ideals`), and `on_component` computes and checks the result on
each. `regions` then describes each region by few equations.
"""
