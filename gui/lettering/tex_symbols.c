#include "gui/lettering/tex_symbols.h"

#include <string.h>

#include "base/memory.h"

/* Words of the form NAME=CHARACTER, or NAME for a function. */
static const char *const SYMBOLS[] = {
    [SYMBOL_UPRIGHT] =
        "Gamma=Γ Delta=Δ Theta=Θ Lambda=Λ Xi=Ξ Pi=Π Sigma=Σ Upsilon=Υ Phi=Φ Psi=Ψ Omega=Ω "
        "infty=∞ partial=∂ nabla=∇ degree=° circ=∘ prime=′ langle=⟨ rangle=⟩ lbrace={ "
        "rbrace=} vert=| Vert=‖ lvert=| rvert=| lVert=‖ rVert=‖ lfloor=⌊ rfloor=⌋ lceil=⌈ "
        "rceil=⌉ int=∫ iint=∬ oint=∮ sum=∑ prod=∏ ell=ℓ hbar=ℏ Re=ℜ Im=ℑ AA=Å dots=… ldots=… "
        "cdots=⋯ dagger=† angle=∠ forall=∀ exists=∃ emptyset=∅ triangle=△ square=□ diamond=⋄ "
        "bullet=∙ star=⋆ perthousand=‰ top=⊤ bot=⊥ uparrow=↑ downarrow=↓",
    [SYMBOL_LETTER] =
        "alpha=α beta=β gamma=γ delta=δ epsilon=ϵ varepsilon=ε zeta=ζ eta=η theta=θ "
        "vartheta=ϑ iota=ι kappa=κ varkappa=ϰ lambda=λ mu=μ nu=ν xi=ξ omicron=ο pi=π varpi=ϖ "
        "rho=ρ varrho=ϱ sigma=σ varsigma=ς tau=τ upsilon=υ phi=ϕ varphi=φ chi=χ psi=ψ omega=ω",
    [SYMBOL_OPERATOR] =
        "plus=+ minus=− pm=± mp=∓ times=× cdot=⋅ div=÷ ast=∗ otimes=⊗ oplus=⊕ cap=∩ cup=∪ "
        "wedge=∧ vee=∨",
    [SYMBOL_RELATION] =
        "equal== less=< greater=> le=≤ leq=≤ ge=≥ geq=≥ leqslant=⩽ geqslant=⩾ ne=≠ neq=≠ ll=≪"
        " gg=≫ approx=≈ sim=∼ simeq=≃ cong=≅ equiv=≡ propto=∝ lesssim=≲ gtrsim=≳ in=∈ to=→ "
        "rightarrow=→ leftarrow=← leftrightarrow=↔ Rightarrow=⇒ Leftarrow=⇐ perp=⊥ parallel=∥"
        " mid=∣",
    [SYMBOL_FUNCTION] =
        "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln lg min "
        "max lim sup inf det arg deg dim Pr",
};

typedef struct {
    int class;
    const char *name, *text;
    size_t name_length, text_length;
} Entry;

/* Start with a zeroed entry. */
static bool next_entry(Entry *entry)
{
    const char *at = entry->name ? text_skip_blanks(entry->text + entry->text_length) : SYMBOLS[0];
    if (!*at && entry->class + 1 == COUNT_OF(SYMBOLS))
        return false;
    entry->name = *at ? at : SYMBOLS[++entry->class];
    entry->name_length = strcspn(entry->name, "= ");
    entry->text = entry->name + (entry->class == SYMBOL_FUNCTION ? 0 : entry->name_length + 1);
    entry->text_length = strcspn(entry->text, " ");
    return true;
}

static bool spells(const char *span, size_t length, const char *word)
{
    return strncmp(span, word, length) == 0 && !word[length];
}

bool tex_symbol_find(const char *name, Phrase *text, SymbolClass *class)
{
    for (Entry entry = {0}; next_entry(&entry);)
        if (spells(entry.name, entry.name_length, name)) {
            *text = phrase_format("%.*s", (int)entry.text_length, entry.text);
            *class = (SymbolClass)entry.class;
            return true;
        }
    return false;
}

SymbolClass tex_symbol_class(const char *character)
{
    if (text_is_letter(*character))
        return SYMBOL_LETTER;
    for (Entry entry = {0}; next_entry(&entry);)
        if (spells(entry.text, entry.text_length, character))
            return (SymbolClass)entry.class;
    return SYMBOL_UPRIGHT;
}

void tex_symbol_suggest(Suggestion *suggestion)
{
    for (Entry entry = {0}; next_entry(&entry);)
        suggestion_consider(suggestion, entry.name, entry.name_length);
}
