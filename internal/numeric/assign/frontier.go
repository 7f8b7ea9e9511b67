package assign

// A stop is a column that a path has reached.
type stop struct {
	distance float64
	place    int
}

// A frontier is a binary heap of stops, the nearest first. container/heap would allocate for each.
type frontier []stop

func (f *frontier) add(s stop) {
	*f = append(*f, s)
	h := *f
	for i := len(h) - 1; i > 0 && h[i].distance < h[(i-1)/2].distance; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (f *frontier) take() stop {
	h := *f
	first := h[0]
	h[0] = h[len(h)-1]
	h = h[:len(h)-1]
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].distance < h[child].distance {
			child++
		}
		if h[i].distance <= h[child].distance {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	*f = h
	return first
}
