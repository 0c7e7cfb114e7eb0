package manifest

import "slices"

// findTare finds what must be added to a weight that is not the gross, and asks if a column only may be that.
func (l *layout) findTare(o Options) {
	w := l.columns[weight]
	if w == nil || !l.isOpen(o, tare) {
		return
	}
	isNet := w.has(net) && !w.has(gross) && !l.isChosen[weight]
	tares := l.where(func(c *column) bool {
		sameUnit := c.unit == nil || c.unit == w.knownUnit()
		return c.has(packaging) && c.isNumeric() && sameUnit && (c.per != 0) == (w.per != 0)
	})
	others := l.where(func(c *column) bool {
		isWeight := slices.Contains(l.rivals[weight], c) || slices.Contains(tares, c)
		isOfPack := c.has(pack) && c.has(packaging|weighs) && !c.has(gross|net)
		return isWeight && (isNet || isOfPack) && l.isOutsideWeight(c)
	})
	switch {
	case isNet && len(tares) > 1:
		l.tied[tare], l.rivals[tare] = true, tares
	case isNet && len(tares) == 1:
		l.columns[tare] = tares[0]
		l.notef("the tare in %q is added to the net weight; column.tare chooses", l.header(tare))
	case len(others) > 0:
		d := l.doubtf("column.tare", weight, "%q may have packaging that the weight lacks", l.nameOf(others[0]))
		d.answer(true, "column.tare", "")
		d.answer(false, "column.tare", l.nameOf(others[0]))
	case isNet:
		l.notef("%q is a net weight, and the file has no gross", l.header(weight))
	}
}

// isOutsideWeight is true for a column that is much lighter than the weight, and is no known part of it.
func (l *layout) isOutsideWeight(c *column) bool {
	w := l.columns[weight]
	isRest := func(rest *column) bool { return isSum(rest, c, w) }
	lighter := compare(w, nil, c, nil)
	isAlike := !c.isForPiece() && !w.isForPiece() && (c.unit == nil || c.unit == w.knownUnit())
	return isAlike && lighter.alwaysLarger() && !lighter.aLittleLarger() && !slices.ContainsFunc(l.all, isRest)
}
