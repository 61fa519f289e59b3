$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [seed, record_length, members, convergence, filters]
properties:
  seed: {type: integer, minimum: 0, maximum: 18446744073709551615}
  # Even, so that spectra reach Nyquist. The bands are calibrated over this range.
  record_length: {type: integer, minimum: 64, maximum: 2048, multipleOf: 2}
  members:
    type: object
    additionalProperties: false
    required: [large, medium, small]
    properties:
      large: &members {type: integer, minimum: 2, maximum: 10000000}
      medium: *members
      small: *members
  convergence:
    type: object
    additionalProperties: false
    required: [largest, repeats, shards]
    properties:
      largest: {type: integer, enum: [10000, 100000, 1000000, 10000000, 100000000]}
      repeats: {type: integer, minimum: 5, maximum: 100}
      shards: {type: integer, minimum: 1, maximum: 1000}
  filters:
    type: array
    maxItems: 20
    items:
      type: object
      additionalProperties: false
      required: [alpha]
      properties:
        name: {type: string, maxLength: 80}
        alpha: {type: number, minimum: 0.001, maximum: 0.99999}
        dt: {type: number, minimum: 1.0e-15, maximum: 1.0e+15}
        # A sheet's own simulation. Its band holds over these ranges, for odd lengths too.
        record_length: {type: integer, minimum: 64, maximum: 16384}
        members: {type: integer, minimum: 4, maximum: 100000}
        initial: {type: number, minimum: -1000, maximum: 1000}
        window: {enum: [hann, null]}
