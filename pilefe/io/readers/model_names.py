"""The names that LPILE and the literature give the curves, which a site table may use."""

_NAMES = {
    "matlock-clay": ["Soft Clay (Matlock)", "Soft Clay", "Matlock Soft Clay"],
    "api-clay": ["API Soft Clay", *(f"API Soft Clay {word} User-Defined J" for word in ("with", "w/"))],
    "stiff-clay-free-water": [
        f"Stiff Clay {word} Free Water{author}" for word in ("with", "w/") for author in ("", " (Reese)")
    ],
    "welch-reese-clay": [
        f"{start}Stiff Clay {word} Free Water{end}"
        for start in ("", "Modified ", "Mod. ")
        for word in ("without", "w/o")
        for end in ("", " (Reese)", " (Welch and Reese)", " (Welch & Reese)", ", using k", " (Brown)")
    ],
    "reese-sand": ["Sand (Reese)"],
    "api-sand": ["API Sand (O'Neill)", "API Sand (O'Neill and Murchison)", "Sand (API)"],
    "liquefied-sand": ["Liquefied Sand (Rollins)"],
    "weak-rock": ["Weak Rock (Reese)"],
    "strong-rock": ["Strong Rock (Vuggy Limestone)", "Vuggy Limestone", "Strong Rock (Reese and Nyman)"],
    "loess": ["Loess", "Loess Silt", "Loess (Johnson)", "Loess Soil"],
    "hybrid-liquefied-sand": [
        "Liquefied Sand Hybrid Model",
        "Hybrid Model for Liquefied Sand",
        "Liquefied Sand (Hybrid)",
        "Hybrid Liquefied Sand (Franke and Rollins)",
    ],
}
OTHER_NAMES = {name: model for model, names in _NAMES.items() for name in names}
