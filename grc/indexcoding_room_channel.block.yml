id: indexcoding_room_channel
label: Room Channel (Files, Packets)
category: '[Index Coding]/Channels'

parameters:
- id: design
  label: Design
  dtype: raw
  default: ic_design
- id: profile
  label: Profile
  # An enum would forget a list that release 1.1 saved here. move_typed_profile makes it one.
  dtype: raw
  default: "'indoor-b'"
  options: ["'indoor-b'", "'eva'", "'flat'", "'typed'"]
  option_labels: [Indoor B, EVA, Flat, Typed echoes]
- id: echoes
  label: Multipath echoes
  dtype: raw
  default: '[(0, 1), (0.75, 0.6), (2.25, 0.4)]'
  hide: ${ 'none' if profile in ('typed', "'typed'") else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '20'
- id: symbol_rate
  label: Symbol Rate (Hz)
  dtype: real
  default: '5e6'
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
  hide: part
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if doppler_hz else 'part' }
- id: frequency_offset_hz
  label: Carrier Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency_offset_hz else 'part' }
- id: clock_offset_ppm
  label: Clock Offset (ppm)
  dtype: real
  default: '0'
  hide: ${ 'none' if clock_offset_ppm else 'part' }
- id: dc_offset
  label: DC Offset
  dtype: complex
  default: '0'
  hide: ${ 'none' if dc_offset else 'part' }
- id: phase_noise
  label: Phase Noise (rad)
  dtype: real
  default: '0'
  hide: ${ 'none' if phase_noise else 'part' }
- id: tones
  label: Tones (Hz, dBc)
  dtype: raw
  default: '[]'
  hide: ${ 'none' if tones else 'part' }
- id: bursts_per_second
  label: Bursts/s
  dtype: real
  default: '0'
  hide: ${ 'none' if bursts_per_second else 'part' }
- id: burst_seconds
  label: Burst Length (s)
  dtype: real
  default: '1e-3'
  hide: ${ 'part' if bursts_per_second else 'all' }
- id: burst_db
  label: Burst Level (dBc)
  dtype: real
  default: '20'
  hide: ${ 'part' if bursts_per_second else 'all' }
- id: burst_frequency_hz
  label: Burst Frequency (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if bursts_per_second else 'all' }
- id: drops_per_second
  label: Drops/s
  dtype: real
  default: '0'
  hide: ${ 'none' if drops_per_second else 'part' }
- id: drop_samples
  label: Drop Length (samples)
  dtype: int
  default: '2040'
  hide: ${ 'part' if drops_per_second else 'all' }

inputs:
- dtype: complex

outputs:
- dtype: complex

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding import room_channel
            from gnuradio.indexcoding.editor import grc
            grc.move_typed_profile(profile, echoes)
            grc.fit(design, lambda: room_channel(
                echoes() if profile == "'typed'" else profile.strip("'"), seed(),
                snr_db=snr_db(), symbol_rate=symbol_rate(),
                samples_per_symbol=samples_per_symbol(), doppler_hz=doppler_hz(),
                frequency_offset_hz=frequency_offset_hz(), clock_offset_ppm=clock_offset_ppm(),
                dc_offset=dc_offset(), phase_noise=phase_noise(), tones=tones(),
                bursts_per_second=bursts_per_second(), burst_seconds=burst_seconds(), burst_db=burst_db(),
                burst_frequency_hz=burst_frequency_hz(), drops_per_second=drops_per_second(),
                drop_samples=drop_samples()))
    %>from gnuradio import indexcoding
  make: |-
    indexcoding.room_channel(
        ${echoes if profile == "'typed'" else profile}, ${seed},
        design=${design}, snr_db=${snr_db}, symbol_rate=${symbol_rate},
        samples_per_symbol=${samples_per_symbol}, doppler_hz=${doppler_hz},
        frequency_offset_hz=${frequency_offset_hz}, clock_offset_ppm=${clock_offset_ppm},
        dc_offset=${dc_offset}, phase_noise=${phase_noise}, tones=${tones},
        bursts_per_second=${bursts_per_second}, burst_seconds=${burst_seconds}, burst_db=${burst_db},
        burst_frequency_hz=${burst_frequency_hz}, drops_per_second=${drops_per_second},
        drop_samples=${drop_samples})
  callbacks:
  - set_snr_db(${snr_db})
  - set_frequency_offset_hz(${frequency_offset_hz})

documentation: |-
  Goes between an Index Transmitter and an Index Receiver, or the packet blocks, and adds multipath, two radios' offsets, noise, interference and dropped samples.

  Each seed draws another room from the profile. "Typed echoes" takes a list of (delay in symbols, gain) instead. The signal keeps its mean power. With Doppler, each path is shifted by up to that much.

  Es/N0 and the DC offset count against what the Transmitter sends for this design. Phase noise is the RMS step of the phase in one symbol.

  Tones: a list of (frequency in Hz, level in dBc), such as [(400e3, 10)].

  Bursts come at random times. They are FSK, a tenth of the symbol rate wide, at their frequency or with None anywhere in the band. A drop loses samples with no tag, as a USB overflow does.

  Es/N0 and Carrier Offset can change while running. The rest is fixed at the start.

file_format: 1
