// The experiment of memo §4, for a browser. It shares no code with the Python, only definitions:
// NumPy's SeedSequence and PCG64, equation (1) and the discrete Fourier transform.
const simulation = (() => {
  // A BigInt as four words of 32 bits, the lowest first.
  const words = (n) => Uint32Array.from([0n, 32n, 64n, 96n], (shift) => Number(BigInt.asUintN(32, n >> shift)));

  // NumPy's SeedSequence: a seed of up to 128 bits becomes PCG64's start and its stream.
  function seedSequence(seed) {
    const hasher = (constant, step) => (word) => {
      word ^= constant;
      constant = Math.imul(constant, step);
      word = Math.imul(word, constant);
      return word ^ (word >>> 16);
    };
    const take = hasher(0x43b0d7e5, 0x931e8875);
    const give = hasher(0x8b51f9dd, 0x58f38ded);
    const pool = Array.from(words(seed), take);
    for (let from = 0; from < 4; from++) {
      for (let to = 0; to < 4; to++) {
        if (from === to) continue;
        const word = Math.imul(0xca01f9dd, pool[to]) - Math.imul(0x4973f715, take(pool[from]));
        pool[to] = word ^ (word >>> 16);
      }
    }
    const wide = () => {
      const [a, b, c, d] = pool.map((word) => BigInt(give(word) >>> 0));
      return (b << 96n) | (a << 64n) | (d << 32n) | c;
    };
    return [wide(), wide()];
  }

  const MULTIPLIER = 0x2360ed051fc65da44385df649fccf645n;

  // Fills records with the values of foar.white_noise, on [−1, 1), after passing over `skip` of them.
  function noise(seed, skip) {
    const wrap = (n) => BigInt.asUintN(128, n);
    const [start, stream] = seedSequence(seed);
    const increment = wrap(2n * stream + 1n);
    let first = wrap((increment + start) * MULTIPLIER + increment);
    // A step is state · times + plus. Two steps have the same form, so each bit of `skip` is a jump.
    for (let times = MULTIPLIER, plus = increment; skip; skip >>= 1n) {
      if (skip & 1n) first = wrap(first * times + plus);
      [times, plus] = [wrap(times * times), wrap(plus * (times + 1n))];
    }
    // BigInt is too slow for each sample, so multiply in four words of 32 bits. Math.imul gives a
    // column's low word exactly, and its rounded sum is near enough to give the carry.
    const times = words(MULTIPLIER);
    const plus = words(increment);
    const state = words(first);
    const next = words(0n);
    return (record) => {
      for (let n = 0; n < record.length; n++) {
        for (let i = 0, carry = 0; i < 4; i++) {
          let sum = carry + plus[i];
          let low = sum | 0;
          for (let j = 0; j <= i; j++) {
            sum += state[j] * times[i - j];
            low = (low + Math.imul(state[j], times[i - j])) | 0;
          }
          next[i] = low;
          carry = Math.floor((sum - next[i]) / 2 ** 32 + 0.5);
        }
        for (let i = 0; i < 4; i++) state[i] = next[i];
        // The output is the two halves' exclusive or, rotated right by the top six bits.
        const turn = state[3] >>> 26;
        const by = turn & 31;
        const a = state[2] ^ state[0];
        const b = state[3] ^ state[1];
        const low = turn < 32 ? a : b;
        const high = turn < 32 ? b : a;
        const top = by ? (high >>> by) | (low << (32 - by)) : high;
        const bottom = by ? (low >>> by) | (high << (32 - by)) : low;
        record[n] = (top >>> 0) / 2 ** 31 + (bottom >>> 11) / 2 ** 52 - 1; // from the top 53 bits
      }
    };
  }

  const table = (size, value) => Float64Array.from({ length: size }, (_, i) => value(i));

  // The fast Fourier transform, in place, for a size that is a power of two.
  function fourier(size) {
    const cos = table(size / 2, (k) => Math.cos((2 * Math.PI * k) / size));
    const sin = table(size / 2, (k) => -Math.sin((2 * Math.PI * k) / size));
    const reversed = new Int32Array(size); // each index with its bits in reverse order
    for (let i = 1; i < size; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? size >> 1 : 0);
    return (re, im) => {
      for (let i = 0; i < size; i++) {
        const j = reversed[i];
        if (j <= i) continue;
        const a = re[i];
        const b = im[i];
        re[i] = re[j];
        im[i] = im[j];
        re[j] = a;
        im[j] = b;
      }
      // Join pairs of transforms of `half` points into transforms of twice as many.
      for (let half = 1, stride = size >> 1; half < size; half *= 2, stride >>= 1) {
        for (let block = 0; block < size; block += 2 * half) {
          for (let k = 0, i = block, j = block + half; i < block + half; k += stride, i++, j++) {
            const a = re[j] * cos[k] - im[j] * sin[k];
            const b = re[j] * sin[k] + im[j] * cos[k];
            re[j] = re[i] - a;
            im[j] = im[i] - b;
            re[i] += a;
            im[i] += b;
          }
        }
      }
    };
  }

  // The weight of each sample: the periodic Hann window, or else 1.
  const taper = (length, hann) => table(length, (n) => (hann ? 0.5 - 0.5 * Math.cos((2 * Math.PI * n) / length) : 1));

  // Writes a weighted record's squared transform into `power`. For a length that is no power of two,
  // the transform is a convolution with a chirp (Bluestein's method), less a phase that squaring drops.
  function spectrum(weights) {
    const { length } = weights;
    const isPowerOfTwo = (length & (length - 1)) === 0;
    const size = isPowerOfTwo ? length : 2 ** Math.ceil(Math.log2(2 * length));
    const transform = fourier(size);
    const re = new Float64Array(size);
    const im = new Float64Array(size);
    const angle = (n) => (Math.PI * (n ** 2 % (2 * length))) / length;
    const cos = table(length, (n) => Math.cos(angle(n)));
    const sin = table(length, (n) => Math.sin(angle(n)));
    const [chirpRe, chirpIm] = [cos, sin].map((part) => table(size, (n) => (part[n] ?? part[size - n] ?? 0) / size));
    transform(chirpRe, chirpIm);
    return (record, power) => {
      re.fill(0);
      im.fill(0);
      for (let n = 0; n < length; n++) re[n] = weights[n] * record[n];
      if (!isPowerOfTwo) {
        for (let n = 0; n < length; n++) {
          im[n] = -re[n] * sin[n];
          re[n] *= cos[n];
        }
        transform(re, im);
        for (let k = 0; k < size; k++) { // the product's conjugate, so that the next transform inverts
          const a = re[k];
          const b = im[k];
          re[k] = a * chirpRe[k] - b * chirpIm[k];
          im[k] = -a * chirpIm[k] - b * chirpRe[k];
        }
      }
      transform(re, im);
      for (let k = 0; k < power.length; k++) power[k] = re[k] * re[k] + im[k] * im[k];
    };
  }

  // The formula and the finite-record prediction, under the names of their CSV columns.
  function predictions(alpha, length, initial, hann = false) {
    const omega = (k) => (2 * Math.PI * k) / length;
    const bins = length / 2 + 1;
    const theory = table(bins, (k) => 1 / (1 + 4 * alpha * (Math.sin(omega(k) / 2) / (1 - alpha)) ** 2));
    const weights = taper(length, hann);
    const inputPower = weights.reduce((sum, weight) => sum + weight ** 2, 0);
    // But for a phase, sample n reaches Y with the gain (1 − α)·g[n]. Here g[n] = v[n] + z·g[n+1],
    // v is the window, and z = α·exp(−iω). Independent samples add their powers.
    const finite_record = table(bins, (k) => {
      const c = alpha * Math.cos(omega(k));
      const s = -alpha * Math.sin(omega(k));
      let [re, im] = [0, 0]; // g[n]
      let fromSamples = 0;
      for (let n = length - 1; n >= 0; n--) {
        [re, im] = [weights[n] + re * c - im * s, re * s + im * c];
        fromSamples += (1 - alpha) ** 2 * (re ** 2 + im ** 2);
      }
      // The start has the gain α·g of the first sample, against an input whose variance is 1/3.
      const fromStart = 3 * (alpha * initial) ** 2 * (re ** 2 + im ** 2);
      return (fromSamples + fromStart) / inputPower;
    });
    return { theory, finite_record };
  }

  // An ensemble that grows a member at a time. The seed and the first member are BigInts.
  function ensemble({ alphas, length, initial, seed, hann = false, firstMember = 0n }) {
    const draw = noise(seed, firstMember * BigInt(length));
    const measure = spectrum(taper(length, hann));
    const zeros = () => new Float64Array(length / 2 + 1);
    const x = new Float64Array(length);
    const y = new Float64Array(length);
    const input = zeros();
    const output = zeros();
    const inputs = zeros();
    const sums = alphas.map((alpha) => ({ alpha, outputs: zeros(), powers: zeros(), amplitudes: zeros() }));
    return {
      members: 0,
      add() {
        draw(x);
        measure(x, input);
        for (let k = 0; k < input.length; k++) inputs[k] += input[k];
        for (const { alpha, outputs, powers, amplitudes } of sums) {
          let previous = initial;
          for (let n = 0; n < length; n++) {
            y[n] = alpha * previous + (1 - alpha) * x[n]; // equation (1)
            previous = y[n];
          }
          measure(y, output);
          for (let k = 0; k < input.length; k++) {
            const ratio = output[k] / input[k];
            outputs[k] += output[k];
            powers[k] += ratio;
            amplitudes[k] += Math.sqrt(ratio);
          }
        }
        this.members++;
      },
      // For each α, the three estimates under the names of their CSV columns.
      estimates() {
        return sums.map(({ outputs, powers, amplitudes }) => ({
          mean_of_ratios: powers.map((sum) => sum / this.members),
          mean_of_amplitude_ratios: amplitudes.map((sum) => (sum / this.members) ** 2),
          ratio_of_means: outputs.map((sum, k) => sum / inputs[k]),
        }));
      },
    };
  }

  const SLICE_MILLISECONDS = 12; // a frame lasts about 17

  // Calls `step` while `more()` holds, but for less than a frame; then lets the browser take a turn.
  function slice(more, step) {
    const end = performance.now() + SLICE_MILLISECONDS;
    while (more() && performance.now() < end) step();
    return new Promise((resume) => setTimeout(resume));
  }

  return { noise, predictions, ensemble, slice };
})();
