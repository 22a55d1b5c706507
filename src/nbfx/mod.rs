//! .NET binary XML: MC-NBFX, with the MC-NBFS dictionary and MC-NBFSE sessions.
